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
  explicit Heartbeats(const PeerConfig& config)
      : agent_(config.agent),
        silence_(config.team->silence_seconds),
        beats_(silence_ > 0 ? config.team->num_agents : 0),
        heard_at_(beats_.size()) {}

  // Times count from the peer's start, when it takes everyone to be alive.
  void Hear(double now, const std::vector<int64_t>& beats);
  void Beat(double now);
  AgentSet Alive(double now) const;

  const std::vector<int64_t>& beats() const { return beats_; }

 private:
  int32_t agent_;
  double silence_;
  std::vector<int64_t> beats_;
  std::vector<double> heard_at_;
  double heard_any_at_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_HEARTBEATS_H_
