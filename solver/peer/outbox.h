// Decides what to send to whom. It only saves traffic: a peer would be right,
// if wasteful, to send all that it has to everyone at all times.
//
// - A neighbor gets at once what it is not known to have, and again if its
//   receipts show that to be lost.
// - Shares go only toward the coordinator, until the pass is overdue.
// - Whoever is in range gets a heartbeat. While the pass is overdue, it now and
//   then carries everything, if there may be some who hear but are not heard.
#ifndef PROXMESH_SOLVER_PEER_OUTBOX_H_
#define PROXMESH_SOLVER_PEER_OUTBOX_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "solver/graph/random.h"
#include "solver/peer/config.h"
#include "solver/peer/holdings.h"
#include "solver/peer/message.h"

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
  // The position must outlive it.
  Outbox(const PeerConfig& config, const Position& position);

  void Hear(double now, const Message& message);
  // After the position has moved to another stage.
  void NoteStage(double now);
  // After it has gained a share.
  void NoteShare(double now);
  // After any sign that the pass is getting on.
  void NoteProgress(double now) { progress_at_ = now; }
  void Tick(double now);

  // Fills in the next message that is due, and returns its recipient.
  std::optional<int32_t> Take(double now, Message& message);
  // Fills in all that the agent is not known to have.
  void Address(int32_t agent, Message& message);

  double next_heartbeat() const { return next_heartbeat_; }

 private:
  struct Neighbor {
    double heard_at = 0;
    uint64_t incarnation = 0;
    int64_t serial = 0;
    Stage stage;
    int32_t hops = 0;
    AgentSet held;
    bool greeted = false;
    // What is on its way there, as of our message `sent_serial`.
    Stage sent_stage;
    AgentSet sent;
    int64_t sent_serial = 0;
    double sent_at = 0;
  };

  // Returns whether the message is worth sending for its own sake.
  bool Fill(const Neighbor& neighbor, Message& message) const;
  void FillBlindly(Message& message) const;
  void AddShares(const AgentSet& known, Message& message) const;
  void Seal(int32_t agent, Message& message);

  const Position& position_;
  int32_t agent_;
  double heartbeat_;
  bool one_way_links_;
  RandomStream random_;
  std::map<int32_t, Neighbor> neighbors_;  // Those heard lately.
  int64_t serial_ = 0;
  double next_heartbeat_ = 0;
  double progress_at_ = 0;
  bool overdue_ = false;
  double next_blind_ = 0;
  double blind_interval_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_OUTBOX_H_
