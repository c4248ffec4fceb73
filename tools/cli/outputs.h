#ifndef PROXMESH_TOOLS_CLI_OUTPUTS_H_
#define PROXMESH_TOOLS_CLI_OUTPUTS_H_

#include <optional>
#include <string>

#include "tools/cli/flags.h"
#include "tools/cli/output_file.h"
#include "tools/cli/team.h"
#include "tools/cli/trace.h"

namespace proxmesh::internal::cli {

// The files that a solve will write, checked before any work. All but the
// checkpoint are the leader's alone.
struct Outputs {
  Outputs(const Flags& flags, const Team& team);

  bool UsesStandardOutput() const;

  std::optional<OutputFile> solution;
  std::optional<OutputFile> model;
  std::optional<Trace> trace;
};

// Refuses an output that would replace another flag's file.
void RequireOtherFile(const char* flag, const std::string& path,
                      const char* other_flag, const std::string& other_path);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_OUTPUTS_H_
