// proxmesh keygen.
#include "proxmesh/zmq.hpp"
#include "support/error.h"
#include "tools/cli/command.h"
#include "tools/cli/console.h"

namespace proxmesh::internal::cli {
namespace {

std::vector<FlagGroup> KeygenFlags() {
  return {{"Flags",
           {{"output", Type::kString, "team.keys", "",
             "File to make, which must not exist."}}}};
}

int RunKeygen(const Flags& flags) {
  flags.Check();
  const std::string& path = flags.Text("output");
  Require(path != "-", "--output must name a file");
  ZmqLinks::WriteKeys(path);
  LogInfo(Concat("Wrote ", path, ". Copy it to each machine of the team, and ",
                 "give it to proxmesh agent as --keys."));
  return kExitSuccess;
}

}  // namespace

Command KeygenCommand() {
  return {"keygen", " [--output=FILE]",
          "Writes a new key file for a team of agents, readable by its owner "
          "alone.",
          KeygenFlags, RunKeygen};
}

}  // namespace proxmesh::internal::cli
