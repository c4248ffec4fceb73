// Agents with files of their own, named as in --data='site{agent}.csv'.
#ifndef PROXMESH_TOOLS_CLI_SITES_H_
#define PROXMESH_TOOLS_CLI_SITES_H_

#include <cstdint>
#include <string>

#include "tools/cli/data.h"

namespace proxmesh::internal {

bool NamesSites(const Flags& flags);
// --data, with the agent's number in place of any {agent}.
std::string SitePath(const Flags& flags, int32_t agent);
// Whether --data names this file for some agent.
bool IsSiteFile(const Flags& flags, const std::string& path);

// Every rank calls these, and they throw on all or on none.

// The files that some rank finds, from agent 0 on without a gap.
int32_t CountSites(const Flags& flags, Team& team);
// The pooled columns of all sites, in a model without rows. The rows of this
// rank's sites wait for them in `data`.
LinearModel PoolSites(const Flags& flags, Team& team, int threads, Data& data);
// Adds every site's warnings, and one for a file that no agent reads.
void GatherSiteWarnings(const Flags& flags, Team& team, Data& data);
Data LoadSites(const Flags& flags, Team& team, int threads);

}  // namespace proxmesh::internal

#endif  // PROXMESH_TOOLS_CLI_SITES_H_
