// One agent of a solve on a network that nobody knows ahead. It is a state
// machine, without sockets, threads or a clock:
//
//   peer.Receive(now, message);            // for each that arrives
//   peer.Poll(now);
//   while (peer.TakeMessage(to, message)) send it;
//   if (peer.evaluator().due()) peer.evaluator().Evaluate();  // on any thread
//
// A coordinator announces a point. The newest announcement spreads, each member
// evaluates its loss there, and the shares find their way back. An epoch opens
// with a roll call, which settles the objective and the start, and closes with
// a verdict. All of these are items, which a Spreader carries. docs/peers.md
// states what this promises.
#ifndef PROXMESH_SOLVER_PEER_PEER_H_
#define PROXMESH_SOLVER_PEER_PEER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/methods/progress.h"
#include "solver/peer/config.h"
#include "solver/peer/passes/announcement.h"
#include "solver/peer/passes/coordinator.h"
#include "solver/peer/passes/evaluator.h"
#include "solver/peer/passes/outbox.h"
#include "solver/peer/team/heartbeats.h"
#include "support/spread/spreader.h"

namespace proxmesh::internal {

using spread::kAnyAgent;

// Of two verdicts that meet, every peer keeps the same.
bool Outranks(const Announcement& a, const Announcement& b);

class Peer final : private spread::Cargo {
 public:
  using Message = spread::Message;
  using Heard = spread::Spreader::Heard;

  explicit Peer(PeerConfig config);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  // Times count from the peer's start, and never fall.
  Heard Receive(double now, const Message& message);
  // Acts on what has been received or evaluated, and on the time.
  void Poll(double now);
  // Only lets time pass, so that heartbeats go on. It calls no user's code.
  void Relay(double now);
  // Ends the solve for everyone, unless it has ended.
  void Interrupt(Status status, const std::string& cause);
  // Ends it for this peer alone, at once.
  void Leave();
  Evaluator& evaluator() { return evaluator_; }

  // The next message that is due, if any, and its recipient.
  bool TakeMessage(int32_t& to, Message& message);
  // For a host that knows when a link is up.
  Message MessageFor(int32_t agent) { return spreader_.MessageFor(agent); }
  // When Poll has something to do, though nothing arrives and nothing is sent.
  double deadline() const;
  const spread::Spreader& spreader() const { return spreader_; }
  int64_t largest_message() const;

  const PeerConfig& config() const { return config_; }
  const Evaluator& evaluator() const { return evaluator_; }
  const Announcement& announcement() const { return *position_.announcement; }
  const Stage& stage() const { return position_.stage(); }
  // Null until there is a verdict. A better one may replace it until `done`.
  const Outcome* outcome() const {
    return stage().ended ? &*announcement().outcome : nullptr;
  }
  // Whether the others need this peer no longer.
  bool done() const { return done_; }
  // The last accepted point that this peer knows, or else its start.
  const Progress& progress() const { return progress_; }
  void GetPrivate(double* numbers) const {
    evaluator_.GetPrivate(progress_.solution, numbers);
  }
  // Those over whom it was measured. Null if it was not.
  const Roster* measured_over() const { return measured_over_.get(); }
  AgentSet Awaited() const;
  double seconds_waited() const { return now_ - progress_at_; }
  // A verdict that was heard and not adopted, or null.
  const Announcement* refused_verdict() const { return refused_.get(); }

 private:
  using Announced = std::shared_ptr<const Announcement>;

  // Ends the solve if the body throws.
  template <typename Body>
  void Attempt(const Body& body);

  // What it tells and hears, in cargo.cc.
  std::string WriteStatus(int64_t room, int64_t turn) override;
  bool ReadStatus(spread::Party from, std::string_view bytes) override;
  void Forget(spread::Party neighbor) override { outbox_.Forget(neighbor); }
  void List(const spread::Audience& audience, spread::Items& items) override;
  bool Wants(std::string_view bytes, bool from_stranger) override;
  void NotePiece(spread::Party from, std::string_view bytes) override;
  bool Take(spread::Party from, const Wire::Item& item) override;
  void HearBearing(const Bearing& bearing);
  bool CompareFacts(int32_t agent, std::string_view facts);
  void HearAnnouncement(const Announced& heard, const Wire::Item& item);
  bool HearVerdict(const Announced& verdict, const Wire::Item& item);
  bool Concerns(const Announcement& verdict) const;

  void RequireValues() const;
  void Beat();
  void ReviewMembers();
  void Coordinate();
  void CheckLimits();
  bool IsNeeded() const;
  void Tick();

  void OpenEpoch(int64_t above, const AgentSet& members);
  // `item` is what it came in, if anything.
  void Enter(Announced next, Wire::Item item = nullptr);
  void RecordEstimate(const Announcement& next);
  Vector PointForRollCall() const;
  bool Hold(const BlockShare& part);
  Tally tally() const {
    return {progress_.counters.gradient_evaluations,
            progress_.counters.iterations};
  }

  const PeerConfig config_;
  const Team& team_;
  const Wire wire_;
  Position position_;
  Outbox outbox_;
  spread::Spreader spreader_;
  Heartbeats heartbeats_;
  Evaluator evaluator_;
  std::optional<Coordinator> coordinator_;  // While it leads the epoch.

  Progress progress_;
  std::shared_ptr<const Roster> measured_over_;
  std::shared_ptr<const Unlisted> unlisted_;  // In that point.
  bool has_point_ = false;  // One that is better than the start.
  Epoch joined_;            // The latest in which it was running.
  Announced refused_;
  bool done_ = false;
  bool left_ = false;

  double now_ = 0;
  double progress_at_ = 0;
  double ended_at_ = 0;
  double next_beat_ = 0;
  double next_takeover_ = 0;
  int64_t pulse_ = 0;
  bool gained_piece_ = false;  // Since the last beat.
  // The call of the loss that was running at the last beat, and since when.
  int64_t running_ = 0;
  double running_since_ = 0;
  bool hung_ = false;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_PEER_H_
