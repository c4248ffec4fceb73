// The flags of proxmesh agent.
#ifndef PROXMESH_TOOLS_CLI_AGENT_FLAGS_H_
#define PROXMESH_TOOLS_CLI_AGENT_FLAGS_H_

#include <vector>

#include "tools/cli/flags.h"

namespace proxmesh::internal::cli {

std::vector<FlagGroup> AgentFlags();
void CheckAgentFlags(const Flags& flags);

// A peer's options that are flags of the same name and meaning.
std::vector<Entry> PeerOptionFlags();

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_AGENT_FLAGS_H_
