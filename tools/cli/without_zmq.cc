// The commands that need the ZeroMQ plugin, in a build that lacks it.
#include "support/error.h"
#include "tools/cli/command.h"

namespace proxmesh::internal::cli {
namespace {

constexpr char kNoZmq[] =
    "This program was built without ZeroMQ (PROXMESH_ZMQ=OFF), which this "
    "command needs; `tools/packages.sh zmq` installs it on Debian.";

Command AbsentCommand(const char* name) {
  return {name, "", kNoZmq, [] { return std::vector<FlagGroup>(); },
          [](const Flags&) -> int { Fail(Status::kUnavailable, kNoZmq); }};
}

}  // namespace

Command AgentCommand() { return AbsentCommand("agent"); }
Command KeygenCommand() { return AbsentCommand("keygen"); }

}  // namespace proxmesh::internal::cli
