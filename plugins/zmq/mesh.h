// The links of one process: those that it dials, and those that dial it. It
// sends to processes, over whichever link works, and drops what does not fit.
#ifndef PROXMESH_PLUGINS_ZMQ_MESH_H_
#define PROXMESH_PLUGINS_ZMQ_MESH_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "plugins/zmq/address.h"
#include "plugins/zmq/dialer.h"
#include "plugins/zmq/keys.h"
#include "plugins/zmq/socket.h"
#include "support/stopwatch.h"

namespace proxmesh::internal {

struct MeshConfig {
  std::optional<Address> listen;
  std::vector<Address> neighbors;
  std::optional<TeamKeys> keys;
  double link_timeout_seconds = 0;
};

uint64_t RandomName();
// That of one mesh.
using Node = uint64_t;

// A hello arrives only from a link that is new.
enum class Topic : char { kHello = 'H', kPeer = 'P', kGathering = 'G' };

struct Arrival {
  Node from;
  Topic topic;
  std::string bytes;
};

class Mesh {
 public:
  explicit Mesh(MeshConfig config);
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;

  // Waits at most so long for something to happen, and looks after the links.
  std::vector<Arrival> Receive(double seconds);
  void Send(Node to, Topic topic, std::string_view bytes);

  std::set<Node> Nodes() const;
  // Empty if it does not listen.
  std::string address() const;
  // A line for each neighbor that has no link, with the cause.
  std::string Unreached() const;
  int64_t failed_handshakes() const { return failed_handshakes_; }
  int64_t dropped_messages() const { return dropped_messages_; }

 private:
  // A connection on which another mesh was heard.
  struct Link {
    ZmqSocket* socket;
    std::string routing_id;  // Which of the listener's; empty for a dialer.
    Node node;
    double heard_at;
    bool used = false;  // Since the last round of hellos.
  };

  void Configure(ZmqSocket& socket) const;
  void Listen();
  std::unique_ptr<WatchedSocket> MakeCaller(int events) const;
  void Wait(double seconds);
  void AdmitCallers();
  void Serve(Dialer& dialer, std::vector<Arrival>& arrivals);
  void Read(ZmqSocket& socket, std::vector<Arrival>& arrivals);
  void Greet();
  ZmqSocket::Sent SendOn(const Link& link, Topic topic,
                         std::string_view bytes) const;
  template <typename Predicate>
  void ForgetLinks(const Predicate& is_gone);

  const MeshConfig config_;
  const Node self_;
  const double hello_seconds_;
  const Stopwatch clock_;
  ZmqContext context_;
  std::optional<ZmqSocket> gate_;  // Answers libzmq's question whom to admit.
  std::optional<WatchedSocket> listener_;
  std::vector<Dialer> dialers_;
  std::vector<Link> links_;  // The oldest first.
  int lookups_ = 0;
  double next_hello_ = 0;
  int64_t failed_handshakes_ = 0;
  int64_t dropped_messages_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_MESH_H_
