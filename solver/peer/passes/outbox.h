// Knows who lacks which items of a pass. It only saves traffic: a peer would be
// right, if wasteful, to offer all that it has to everyone at all times.
//
// - A neighbor gets what it is not known to have.
// - Shares go only toward the coordinator, until the pass is overdue.
// - Then those that may hear but are not heard get everything, too.
#ifndef PROXMESH_SOLVER_PEER_PASSES_OUTBOX_H_
#define PROXMESH_SOLVER_PEER_PASSES_OUTBOX_H_

#include <cstdint>
#include <map>
#include <memory>

#include "solver/peer/config.h"
#include "solver/peer/passes/holdings.h"
#include "solver/peer/passes/wire.h"
#include "support/spread/spreader.h"

namespace proxmesh::internal {

// What a peer has, at its present stage.
struct Position {
  const Stage& stage() const { return announcement->stage; }
  const AgentSet& held() const {
    return stage().ended ? informed : holdings.agents();
  }

  std::shared_ptr<const Announcement> announcement;
  Holdings holdings;
  AgentSet delivered;  // The coordinator is known to hold their shares.
  AgentSet informed;   // They are known to have the verdict.
  int32_t hops = 0;    // From the coordinator.
};

class Outbox {
 public:
  using Bearings = std::map<spread::Party, Bearing>;

  // All three must outlive it.
  Outbox(const PeerConfig& config, const Wire& wire, const Position& position)
      : config_(config), wire_(wire), position_(position) {}

  // Returns all that is known of that neighbor's stage.
  const Bearing& Hear(spread::Party neighbor, Bearing bearing);
  void Forget(spread::Party neighbor) { bearings_.erase(neighbor); }
  const Bearings& bearings() const { return bearings_; }

  // After the position has moved to another stage. The item that this came in,
  // if any, is passed on as it is.
  void NoteStage(Wire::Item item);
  // Returns whether the pass has just become overdue. `rhythm` is the time
  // between statuses.
  bool Tick(double since_progress, double rhythm);

  void List(const spread::Audience& audience, spread::Items& items);

 private:
  void ListFacts(spread::Items& items);
  void ListAnnouncement(spread::Items& items);
  void ListShares(const AgentSet* held, spread::Items& items);

  const PeerConfig& config_;
  const Wire& wire_;
  const Position& position_;
  Bearings bearings_;  // Of those heard lately.
  bool overdue_ = false;
  // Each is packed when it is first listed.
  Wire::Item facts_;
  Wire::Item announcement_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_PASSES_OUTBOX_H_
