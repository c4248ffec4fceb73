// The program proxmesh: picks a command and reports its failure.
#include <algorithm>
#include <string>
#include <vector>

#include "proxmesh/proxmesh.h"
#include "tools/cli/command.h"
#include "tools/cli/console.h"
#include "tools/cli/errors.h"

namespace proxmesh::internal::cli {
namespace {

int RunProgram(std::vector<std::string> arguments) {
  const auto has = [&](const char* argument) {
    return std::count(arguments.begin(), arguments.end(), argument) > 0;
  };
  if (has("--version") || has("-version")) {
    Print(Concat("proxmesh ", proxmesh_version(), "\n"));
    return kExitSuccess;
  }
  const bool help = has("--help") || has("-help") || has("-h") ||
                    (!arguments.empty() && arguments[0] == "help");
  const Command commands[] = {
      SolveCommand(),   AgentCommand(),    KeygenCommand(), PredictCommand(),
      ColumnsCommand(), GenerateCommand(), OptionsCommand()};
  std::string all_help;
  std::string names;
  for (const Command& command : commands) {
    if (help && has(command.name)) {
      Print(HelpText(command));
      return kExitSuccess;
    }
    if (!help && !arguments.empty() && arguments[0] == command.name) {
      arguments.erase(arguments.begin());
      return command.run(Flags(command.flags(), arguments));
    }
    all_help += HelpText(command) + "\n";
    names += Concat(names.empty() ? "" : ", ", command.name);
  }
  Require(help,
          arguments.empty() ? "no command"
                            : Concat("'", arguments[0], "' is not a command"),
          "; start with one of ", names, ", or see proxmesh --help");
  Print(all_help + "Usage: proxmesh --help | --version\n");
  return kExitSuccess;
}

}  // namespace
}  // namespace proxmesh::internal::cli

int main(int argc, char** argv) {
  namespace cli = proxmesh::internal::cli;
  cli::SetUpConsole();
  int status = cli::kExitError;
  const auto failure = cli::FailureOf([&] {
    status = cli::RunProgram({argv + std::min(argc, 1), argv + argc});
  });
  if (failure) cli::LogError(failure->what());
  return status;
}
