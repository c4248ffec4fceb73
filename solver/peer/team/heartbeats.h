// Who is alive. Each agent raises a number of its own, and statuses relay the
// highest known of all, so no clocks need agree. An odd number is a farewell.
#ifndef PROXMESH_SOLVER_PEER_TEAM_HEARTBEATS_H_
#define PROXMESH_SOLVER_PEER_TEAM_HEARTBEATS_H_

#include <cstdint>
#include <vector>

#include "solver/network/agent_set.h"
#include "solver/peer/config.h"

namespace proxmesh::internal {

class Heartbeats {
 public:
  // Keeps nothing for a team that waits for everyone.
  explicit Heartbeats(const PeerConfig& config);

  // Times count from the peer's start, when it takes everyone to be alive.
  void HearBeat(double now, int32_t agent, int64_t beat);
  void HearMessage(double now) { heard_any_at_ = now; }
  // A new piece has come from the agent. Its beats may be queued behind more,
  // so this peer beats for it.
  void Vouch(double now, int32_t agent);
  void Beat(double now);
  void Leave();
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
  double heartbeat_;
  double silence_;
  double most_patience_;
  std::vector<int64_t> beats_;
  std::vector<Watch> watches_;
  double heard_any_at_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_TEAM_HEARTBEATS_H_
