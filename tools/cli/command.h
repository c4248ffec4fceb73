// What the program can be asked to do.
#ifndef PROXMESH_TOOLS_CLI_COMMAND_H_
#define PROXMESH_TOOLS_CLI_COMMAND_H_

#include <string>
#include <vector>

#include "proxmesh/proxmesh.h"
#include "tools/cli/flags.h"

namespace proxmesh::internal::cli {

constexpr int kExitSuccess = 0;
constexpr int kExitError = 1;
constexpr int kExitStoppedShort = 2;

// Of a solve that ended without an error.
constexpr int ExitStatusOf(int32_t status) {
  return status == PROXMESH_OK || status == PROXMESH_PRECISION_LIMIT
             ? kExitSuccess
             : kExitStoppedShort;
}

struct Command {
  const char* name;
  const char* arguments;
  const char* summary;
  std::vector<FlagGroup> (*flags)();
  // Gets flags that are not yet checked, and returns the exit status.
  int (*run)(const Flags& flags);
};

Command SolveCommand();
Command AgentCommand();
Command KeygenCommand();
Command PredictCommand();
Command ColumnsCommand();
Command GenerateCommand();
Command OptionsCommand();

std::string HelpText(const Command& command);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_COMMAND_H_
