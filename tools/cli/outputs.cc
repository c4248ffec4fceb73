#include "tools/cli/outputs.h"

#include <filesystem>
#include <vector>

#include "tools/cli/network.h"
#include "tools/cli/sites.h"

namespace proxmesh::internal::cli {
namespace {

struct FlagPath {
  const char* flag;
  std::string path;
};

// Pipes and devices do not count: nothing in them is overwritten.
bool IsSameFile(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code error;
  return !fs::is_other(a, error) &&
         (ResolvePath(a) == ResolvePath(b) || fs::equivalent(a, b, error));
}

std::string CheckpointOf(const Flags& flags, int rank) {
  return flags.Text("checkpoint") + (rank > 0 ? Concat(".", rank) : "");
}

void RequireDistinctFiles(const Flags& flags, const Team& team) {
  std::vector<FlagPath> files;
  for (const char* input : {"data", "columns", "test", "graph", "keys"}) {
    if (!flags.Given(input)) continue;
    if (std::string_view(input) == "graph" && !NamesGraphFile(flags)) continue;
    files.push_back({input, flags.Text(input)});
  }
  const auto require_new = [&](const FlagPath& output) {
    Require(!IsSiteFile(flags, output.path), "--", output.flag,
            " would overwrite ", output.path, ", a file of --data");
    for (const FlagPath& other : files) {
      RequireOtherFile(output.flag, output.path, other.flag, other.path);
    }
  };
  for (const char* output : {"solution", "model", "trace"}) {
    if (!flags.Given(output) || flags.Text(output) == "-") continue;
    require_new({output, flags.Text(output)});
    files.push_back({output, flags.Text(output)});
  }
  if (flags.Given("checkpoint")) {
    const std::string path = CheckpointOf(flags, team.rank());
    require_new({"checkpoint", path});
    // The draft is written beside the file that a link leads to.
    require_new({"checkpoint", path + ".partial"});
    require_new({"checkpoint", std::string(ResolvePath(path)) + ".partial"});
  }
}

}  // namespace

void RequireOtherFile(const char* flag, const std::string& path,
                      const char* other_flag, const std::string& other_path) {
  Require(path == "-" ||
              !IsSameFile(path, other_path == "-" ? "/dev/stdin" : other_path),
          "--", flag, " would overwrite ", path, ", the file of --",
          other_flag);
}

Outputs::Outputs(const Flags& flags, const Team& team) {
  RequireDistinctFiles(flags, team);
  if (flags.Given("checkpoint")) {
    Require(flags.Text("checkpoint") != "-" &&
                !OutputFile(CheckpointOf(flags, team.rank())).in_place(),
            "--checkpoint is ", flags.Text("checkpoint"),
            ", but must be a regular file");
  }
  if (!team.is_leader()) return;
  if (flags.Given("solution")) solution.emplace(flags.Text("solution"));
  if (flags.Given("model")) model.emplace(flags.Text("model"));
  if (flags.Given("trace")) trace.emplace(flags.Text("trace"));
}

bool Outputs::UsesStandardOutput() const {
  return (solution && solution->is_standard_output()) ||
         (model && model->is_standard_output()) ||
         (trace && trace->file().is_standard_output());
}

}  // namespace proxmesh::internal::cli
