// proxmesh links no MPI, so that it starts where that is missing. For --mpi it
// becomes proxmesh-mpi: the same program with mpi_team.cc, in the same folder.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "tools/cli/team.h"

namespace proxmesh::internal::cli {
namespace {

std::vector<char*> ArgumentVector(TextList& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

[[noreturn]] void CannotStart(const std::string& path, const std::string& why) {
  Fail(Status::kUnavailable, "--mpi needs MPI's libraries and the program ",
       path, ", which does not start: ", why);
}

// After exec, a missing library would end this process without any results.
void RequireThatItStarts(const std::string& path) {
  int ends[2];
  if (pipe(ends) != 0) CannotStart(path, std::strerror(errno));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  TextList words = {path, "--version"};
  pid_t child = 0;
  const int refusal = posix_spawn(&child, path.c_str(), &actions, nullptr,
                                  ArgumentVector(words).data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string output;
  for (char letter = 0; read(ends[0], &letter, 1) == 1;) output += letter;
  close(ends[0]);
  if (refusal != 0) CannotStart(path, std::strerror(refusal));
  int status = 0;
  waitpid(child, &status, 0);
  if (status != 0) CannotStart(path, JoinLines(SplitText(output)));
}

}  // namespace

std::unique_ptr<Team> JoinMpiTeam(const TextList& arguments) {
  if (!PROXMESH_CLI_MPI) {
    Fail(Status::kUnavailable,
         "--mpi needs a build with MPI; this one has PROXMESH_MPI=OFF");
  }
  const std::string path = std::filesystem::read_symlink("/proc/self/exe")
                               .replace_filename("proxmesh-mpi");
  RequireThatItStarts(path);
  TextList words = {path, "solve"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  execv(path.c_str(), ArgumentVector(words).data());
  CannotStart(path, std::strerror(errno));
}

}  // namespace proxmesh::internal::cli
