// Who is alive. Each agent raises a number of its own, and every message relays
// the highest known of all, so no clocks need agree.
#ifndef PROXMESH_SOLVER_PEER_HEARTBEATS_H_
#define PROXMESH_SOLVER_PEER_HEARTBEATS_H_

#include <cstdint>
#include <vector>

#include "solver/peer/config.h"
#include "solver/peer/message.h"

namespace proxmesh::internal {

class Heartbeats {
 public:
  // Keeps nothing for a team that waits for everyone.
  explicit Heartbeats(const PeerConfig& config);

  // Times count from the peer's start, when it takes everyone to be alive.
  void Hear(double now, const std::vector<int64_t>& beats);
  void Beat(double now);
  AgentSet Alive(double now) const;

  const std::vector<int64_t>& beats() const { return beats_; }

 private:
  // What this peer has seen of an agent.
  struct Watch {
    bool Silent(double now) const { return now - heard_at >= patience; }

    double patience = 0;
    double heard_at = 0;
    int64_t returns = 0;
  };

  int32_t agent_;
  double silence_;
  double most_patience_;
  std::vector<int64_t> beats_;
  std::vector<Watch> watches_;
  double heard_any_at_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_HEARTBEATS_H_
