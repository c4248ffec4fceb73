// Carries the messages of a peer and of a gathering over a mesh. The caller's
// thread does so, since callbacks belong there. While that is in the loss or
// outside the library, a stand-in keeps the links served.
#ifndef PROXMESH_PLUGINS_ZMQ_HOST_H_
#define PROXMESH_PLUGINS_ZMQ_HOST_H_

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "plugins/zmq/gathering.h"
#include "plugins/zmq/mesh.h"
#include "plugins/zmq/routes.h"
#include "proxmesh/peer.h"

namespace proxmesh::internal {

class Host {
 public:
  explicit Host(MeshConfig config);
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  ~Host();

  // The status of the last poll.
  int32_t Run(proxmesh_peer* peer, double seconds);
  // Whether it finished in that time.
  bool Gather(const std::string& job, int32_t agent, int32_t num_agents,
              std::string_view text, double seconds);
  std::string Gathered(int32_t agent);

  // Returns read(mesh, gathering). A peer's callbacks may call it.
  template <typename Read>
  auto Inspect(const Read& read) {
    const std::lock_guard lock(mutex_);
    return read(std::as_const(mesh_), std::as_const(gathering_));
  }

 private:
  void RequireIdle();
  void Receive(double seconds);
  void Keep(Arrival arrival);
  void Deliver(const Arrival& arrival);
  void SendPeerMessages();
  void StandIn();

  // Over all that follows, and over the peer.
  std::recursive_mutex mutex_;
  Mesh mesh_;
  std::optional<Gathering> gathering_;
  proxmesh_peer* peer_ = nullptr;  // During Run.
  Routes routes_{mesh_, Topic::kPeer};
  std::string greeting_;         // The peer's last short message.
  std::deque<Arrival> backlog_;  // For the next Run.
  size_t backlog_bytes_ = 0;
  std::exception_ptr failure_;  // The stand-in's, for the caller to throw.
  bool closing_ = false;
  std::condition_variable_any closed_;
  std::thread stand_in_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_HOST_H_
