#include "solver/peer/heartbeats.h"

namespace proxmesh::internal {

// A peer that has restarted learns its own last beat this way too.
void Heartbeats::Hear(double now, const std::vector<int64_t>& beats) {
  heard_any_at_ = now;
  if (beats.size() != beats_.size()) return;
  for (size_t agent = 0; agent < beats.size(); ++agent) {
    if (beats[agent] > beats_[agent]) {
      beats_[agent] = beats[agent];
      heard_at_[agent] = now;
    }
  }
}

// A peer that hears nobody cannot answer a pass, so it had better seem silent.
void Heartbeats::Beat(double now) {
  if (now - heard_any_at_ < silence_) ++beats_[agent_];
}

AgentSet Heartbeats::Alive(double now) const {
  AgentSet alive(static_cast<int32_t>(beats_.size()));
  for (int32_t agent = 0; agent < alive.size(); ++agent) {
    if (agent == agent_ || now - heard_at_[agent] < silence_) alive.Add(agent);
  }
  return alive;
}

}  // namespace proxmesh::internal
