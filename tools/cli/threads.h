// How many threads a solve gets.
#ifndef PROXMESH_TOOLS_CLI_THREADS_H_
#define PROXMESH_TOOLS_CLI_THREADS_H_

#include "tools/cli/flags.h"

namespace proxmesh::internal::cli {

int ChooseThreads(const Flags& flags);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_THREADS_H_
