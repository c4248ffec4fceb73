#include "solver/peer/heartbeats.h"

#include <algorithm>

namespace proxmesh::internal {
namespace {

// An agent that returns more often is slow rather than gone, and each return
// doubles the patience with it. Or else a silence shorter than the network's
// gaps, or than a pass that blocks its host, would open epochs for ever.
constexpr int64_t kFreeReturns = 2;

}  // namespace

Heartbeats::Heartbeats(const PeerConfig& config)
    : agent_(config.agent),
      silence_(config.team->silence_seconds),
      most_patience_(std::max(silence_, config.timeout_seconds / 2)),
      beats_(silence_ > 0 ? config.team->num_agents : 0),
      watches_(beats_.size(), {silence_}) {}

// A peer that has restarted learns its own last beat this way too.
void Heartbeats::Hear(double now, const std::vector<int64_t>& beats) {
  heard_any_at_ = now;
  if (beats.size() != beats_.size()) return;
  for (size_t agent = 0; agent < beats.size(); ++agent) {
    if (beats[agent] <= beats_[agent]) continue;
    beats_[agent] = beats[agent];
    Watch& watch = watches_[agent];
    if (watch.Silent(now) && ++watch.returns > kFreeReturns) {
      watch.patience = std::min(2 * watch.patience, most_patience_);
    }
    watch.heard_at = now;
  }
}

// A peer that hears nobody cannot answer a pass, so it had better seem silent.
void Heartbeats::Beat(double now) {
  if (now - heard_any_at_ < silence_) ++beats_[agent_];
}

AgentSet Heartbeats::Alive(double now) const {
  AgentSet alive(static_cast<int32_t>(beats_.size()));
  for (int32_t agent = 0; agent < alive.size(); ++agent) {
    if (agent == agent_ || !watches_[agent].Silent(now)) alive.Add(agent);
  }
  return alive;
}

}  // namespace proxmesh::internal
