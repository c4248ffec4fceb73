#ifndef PROXMESH_TOOLS_CLI_INPUT_H_
#define PROXMESH_TOOLS_CLI_INPUT_H_

#include <cstdio>
#include <functional>
#include <memory>
#include <string>

#include "tools/cli/team.h"

namespace proxmesh::internal::cli {

// What messages call the file.
std::string InputName(const std::string& path);

// Runs the step, and puts that name before the message of its failure.
void NamingFile(const std::string& path, const std::function<void()>& step);

// The whole of a small file, or of standard input for "-".
std::string ReadTextFile(const std::string& path);

// A file that every rank reads. A pipe can be read only once, and mpirun gives
// standard input to the leader alone, so the leader reads those and each rank
// gets a temporary copy.
class SharedInput {
 public:
  // Every rank calls it.
  SharedInput(std::string path, Team& team);

  // Calls `read` with a path, and puts the user's name for it into errors.
  void Read(const std::function<void(const char*)>& read) const;

 private:
  struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  using File = std::unique_ptr<std::FILE, CloseFile>;

  void CopyFromLeader(Team& team);
  void Check(bool succeeded, const char* action) const;

  std::string path_;
  File copy_;
};

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_INPUT_H_
