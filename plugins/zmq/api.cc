// The C ABI of the ZeroMQ plugin, and its names.
#include <unistd.h>

#include <cmath>
#include <memory>
#include <string>
#include <utility>

#include "plugins/zmq/host.h"
#include "proxmesh/zmq.h"
#include "support/guard.h"
#include "support/limits.h"
#include "support/table.h"

namespace proxmesh::internal {
namespace {

constexpr Entry kLinkOptions[] = {
    {"listen", Type::kString, "", "",
     "Where others can dial this process: tcp://HOST:PORT or ipc://PATH. Host "
     "0.0.0.0 is every interface, and port 0 a free one."},
    {"neighbors", Type::kString, "", "",
     "The addresses to dial, separated by commas. It is enough that one end "
     "of a link names the other."},
    {"keys", Type::kString, "", "",
     "The team's key file, from proxmesh keygen. Links are then encrypted, and "
     "closed to all who lack it."},
    {"insecure", Type::kInt, "0", "[0, 1]",
     "Allow addresses beyond this machine without keys. Whoever reaches them "
     "can read and change the solve."},
    {"link_timeout_seconds", Type::kDouble, "10", "[0.1, 1e6]",
     "A connection that gets nothing through for this long is made anew."},
};

constexpr Entry kLinkResults[] = {
    {"address", Type::kString, "", "",
     "Where this process listens, with the port that it got; empty if it does "
     "not."},
    {"linked_processes", Type::kInt, "", "",
     "Other processes with which there is a link, whichever end dialed."},
    {"unreached", Type::kString, "", "",
     "A line for each of the neighbors that has no link now, with the cause."},
    {"failed_handshakes", Type::kInt, "", "",
     "Failures of callers to connect, for other keys or lost packets."},
    {"dropped_messages", Type::kInt, "", "",
     "Messages not sent, because their link was down or its queue full."},
    {"gather_progress", Type::kInt, "", "",
     "Rises while a long text of a gather is on its way to any agent."},
    {"gather_delays", Type::kString, "", "",
     "The links on which a gather is slow now, and how far its texts are; "
     "empty if there are none."},
};

constexpr Table kLinkOptionTable("option", kLinkOptions);
constexpr Table kLinkResultTable("result", kLinkResults);

}  // namespace
}  // namespace proxmesh::internal

struct proxmesh_zmq {
  proxmesh::internal::OptionValues options;
  // A call that runs callbacks shares it, since they may destroy the handle.
  std::shared_ptr<proxmesh::internal::Host> host;
  std::string text;   // The last string handed out.
  pid_t process = 0;  // That opened it.
};

namespace proxmesh::internal {
namespace {

MeshConfig ConfigureMesh(const OptionValues& options) {
  MeshConfig config;
  if (!options.Text("listen").empty()) {
    config.listen.emplace(options.Text("listen"), Address::Use::kListen);
  }
  config.neighbors = Address::Neighbors(options.Text("neighbors"));
  config.link_timeout_seconds = options.Double("link_timeout_seconds");
  if (!options.Text("keys").empty()) {
    config.keys = ReadKeys(options.Text("keys"));
  } else if (options.Int("insecure") == 0) {
    std::vector<Address> all = config.neighbors;
    if (config.listen) all.insert(all.begin(), *config.listen);
    for (const Address& address : all) {
      Require(address.IsLocal(), address.text(),
              " is not a loopback address or a local socket, so it needs "
              "option keys, with a file from proxmesh keygen, or else option "
              "insecure");
    }
  }
  return config;
}

std::shared_ptr<Host> HostOf(proxmesh_zmq* links) {
  if (!NotNull(links, "links").host)
    Fail(Status::kState, "the links are not open");
  if (links->process != getpid()) {
    Fail(Status::kState, "the links were opened before this process forked");
  }
  return links->host;
}

proxmesh_zmq& Unopened(proxmesh_zmq* links) {
  if (!NotNull(links, "links").host) return *links;
  Fail(Status::kState, "the links are open, and cannot change");
}

double TimeLimit(double max_seconds) {
  Require(max_seconds >= 0, "max_seconds is ", max_seconds,
          ", but must be at least 0");
  return max_seconds > 0 ? max_seconds : HUGE_VAL;
}

const Table& LinkTable(int32_t table) {
  Require(table == PROXMESH_TABLE_OPTIONS || table == PROXMESH_TABLE_RESULTS,
          "table is ", table,
          ", but must be PROXMESH_TABLE_OPTIONS or PROXMESH_TABLE_RESULTS");
  return table == PROXMESH_TABLE_OPTIONS ? kLinkOptionTable : kLinkResultTable;
}

}  // namespace

extern "C" {

int32_t proxmesh_zmq_write_keys(const char* path) {
  return Guard([&] { WriteNewKeys(&NotNull(path, "path")); });
}

int32_t proxmesh_zmq_create(proxmesh_zmq** links) {
  return Guard([&] {
    NotNull(links, "links") = nullptr;
    *links = new proxmesh_zmq{OptionValues(kLinkOptionTable), {}, {}};
  });
}

void proxmesh_zmq_destroy(proxmesh_zmq* links) { delete links; }

int32_t proxmesh_zmq_set_option(proxmesh_zmq* links, const char* name,
                                const char* value) {
  return Guard(
      [&] { Unopened(links).options.Set(name, &NotNull(value, "value")); });
}

int32_t proxmesh_zmq_open(proxmesh_zmq* links) {
  return Guard([&] {
    MeshConfig config = ConfigureMesh(Unopened(links).options);
    links->process = getpid();
    // A forked child lacks the threads that closing would wait for.
    links->host.reset(new Host(std::move(config)),
                      [process = links->process](Host* host) {
                        if (process == getpid()) delete host;
                      });
  });
}

int32_t proxmesh_zmq_run(proxmesh_zmq* links, proxmesh_peer* peer,
                         double max_seconds) {
  int32_t status = PROXMESH_OK;
  const int32_t failure = Guard([&] {
    status = HostOf(links)->Run(&NotNull(peer, "peer"), TimeLimit(max_seconds));
  });
  return failure != PROXMESH_OK ? failure : status;
}

int32_t proxmesh_zmq_gather(proxmesh_zmq* links, const char* job, int32_t agent,
                            int32_t num_agents, const char* text,
                            double max_seconds) {
  bool finished = true;
  const int32_t status = Guard([&] {
    Require(num_agents >= 1 && num_agents <= kMaxAgents, "num_agents is ",
            num_agents, ", but must be from 1 to ", kMaxAgents);
    Require(agent >= 0 && agent < num_agents, "agent is ", agent,
            ", but the agents are 0 to ", num_agents - 1);
    finished =
        HostOf(links)->Gather(&NotNull(job, "job"), agent, num_agents,
                              &NotNull(text, "text"), TimeLimit(max_seconds));
  });
  return finished ? status : PROXMESH_RUNNING;
}

int32_t proxmesh_zmq_get_gathered(proxmesh_zmq* links, int32_t agent,
                                  const char** text) {
  return Guard([&] {
    NotNull(text, "text");
    std::string gathered = HostOf(links)->Gathered(agent);
    links->text = std::move(gathered);
    *text = links->text.c_str();
  });
}

int32_t proxmesh_zmq_get_int(proxmesh_zmq* links, const char* name,
                             int64_t* value) {
  return Guard([&] {
    kLinkResultTable.Find(name, Type::kInt);
    NotNull(value, "value");
    *value =
        HostOf(links)->Inspect([&](const Mesh& mesh, const auto& gathering) {
          const std::string_view asked = name;
          if (asked == "gather_progress") {
            return gathering ? gathering->pulse() : int64_t{0};
          }
          if (asked == "failed_handshakes") return mesh.failed_handshakes();
          if (asked == "dropped_messages") return mesh.dropped_messages();
          return static_cast<int64_t>(mesh.Nodes().size());
        });
  });
}

int32_t proxmesh_zmq_get_string(proxmesh_zmq* links, const char* name,
                                const char** value) {
  return Guard([&] {
    kLinkResultTable.Find(name, Type::kString);
    NotNull(value, "value");
    std::string text =
        HostOf(links)->Inspect([&](const Mesh& mesh, const auto& gathering) {
          const std::string_view asked = name;
          if (asked == "address") return mesh.address();
          if (asked == "unreached") return mesh.Unreached();
          return gathering ? gathering->spreader().DescribeDelays()
                           : std::string();
        });
    links->text = std::move(text);
    *value = links->text.c_str();
  });
}

int32_t proxmesh_zmq_table_size(int32_t table, int32_t* size) {
  return Guard([&] { NotNull(size, "size") = LinkTable(table).size(); });
}

int32_t proxmesh_zmq_table_get(int32_t table, int32_t index, const char* field,
                               const char** text) {
  return Guard(
      [&] { NotNull(text, "text") = LinkTable(table).Field(index, field); });
}

}  // extern "C"
}  // namespace proxmesh::internal
