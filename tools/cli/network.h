// The graph sequence that the flags describe.
#ifndef PROXMESH_TOOLS_CLI_NETWORK_H_
#define PROXMESH_TOOLS_CLI_NETWORK_H_

#include "proxmesh/linear.hpp"
#include "tools/cli/flags.h"
#include "tools/cli/input.h"

namespace proxmesh::internal::cli {

// A generator's name wins over a file of that name.
bool NamesGraphFile(const Flags& flags);

Graph LoadGraph(const Flags& flags, const SharedInput& file);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_NETWORK_H_
