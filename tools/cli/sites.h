// Agents with files of their own, named as in --data='site{agent}.csv'.
#ifndef PROXMESH_TOOLS_CLI_SITES_H_
#define PROXMESH_TOOLS_CLI_SITES_H_

#include <cstdint>
#include <string>

#include "tools/cli/data.h"

namespace proxmesh::internal::cli {

bool NamesSites(const Flags& flags);
// --data, with the agent's number in place of any {agent}.
std::string SitePath(const Flags& flags, int32_t agent);
// Whether --data names this file for some agent.
bool IsSiteFile(const Flags& flags, const std::string& path);

// Every rank calls these, and they throw on all or on none.

// The files that some rank finds, from agent 0 on without a gap.
int32_t CountSites(const Flags& flags, Team& team);
// The facts of these models and of the other ranks', in a model without rows.
LinearModel PoolOverRanks(Team& team, std::vector<LinearModel>& models,
                          const TextList& names);
// Reads this rank's sites into `data`, with the counts and warnings of all, and
// returns the pool. Unless it `encodes` the rows, it only describes them.
LinearModel ReadSites(const Flags& flags, Team& team, int threads, bool encodes,
                      Data& data);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_SITES_H_
