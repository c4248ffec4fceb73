// From flags to a solver that is ready to run.
#ifndef PROXMESH_TOOLS_CLI_JOB_H_
#define PROXMESH_TOOLS_CLI_JOB_H_

#include <optional>

#include "tools/cli/data.h"
#include "tools/cli/flags.h"
#include "tools/cli/team.h"

namespace proxmesh::internal::cli {

struct Job {
  int32_t agents = 0;
  int threads = 1;
  Data data;
  std::optional<Solver> solver;
};

// Throws on every rank or on none.
Job LoadJob(const Flags& flags, Team& team);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_JOB_H_
