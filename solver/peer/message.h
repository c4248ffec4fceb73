// What peers tell each other. Every message states where its sender stands, and
// is of use whichever others were lost. Large parts are shared, and so never
// modified.
#ifndef PROXMESH_SOLVER_PEER_MESSAGE_H_
#define PROXMESH_SOLVER_PEER_MESSAGE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "solver/minimizer/ending.h"
#include "solver/minimizer/plan.h"
#include "solver/network/agent_set.h"
#include "solver/problem/measures.h"

namespace proxmesh::internal {

// As a recipient: whoever is in range.
constexpr int32_t kAnyAgent = -1;
// The first pass of an epoch, which calls no loss.
constexpr int64_t kRollCall = 0;
constexpr size_t kLongestCause = 1500;  // In bytes.

// One run of the minimizer, on one objective. Only the peer that it names
// announces in it, so an epoch and a pass never name two points.
struct Epoch {
  auto key() const { return std::tie(counter, coordinator, incarnation); }
  bool operator==(const Epoch& other) const { return key() == other.key(); }
  bool operator<(const Epoch& other) const { return key() < other.key(); }

  int64_t counter = 0;  // 0 until a peer has heard of any.
  int32_t coordinator = 0;
  uint64_t incarnation = 0;
};

// Names an announcement.
struct Stage {
  auto key() const { return std::tie(epoch, pass); }
  bool operator==(const Stage& other) const { return key() == other.key(); }
  bool operator<(const Stage& other) const { return key() < other.key(); }

  Epoch epoch;
  int64_t pass = kRollCall;
  bool ended = false;
};

// The work of the team, over all epochs.
struct Tally {
  int64_t passes = 0;
  int64_t iterations = 0;
};

// What is known of an accepted point.
struct Measurement {
  Measures measures;
  double step = kAbsent;
  double first_objective = kAbsent;
  bool flat = false;
};

// Each agent's fingerprint, or 0 for one that is no member.
using Roster = std::vector<uint64_t>;

// Coordinates of x that only absent agents may list, in a sparse model. They
// take the start of such an agent when it comes.
using Unlisted = std::vector<int64_t>;

// Why a solve has ended.
struct Outcome {
  // Or else something came between: a limit, a request or a failure.
  bool by_minimizer() const { return cause.empty(); }

  Ending ending;
  std::string cause;
  Epoch interrupted;  // The epoch that its author was in.
};

// It asks for a pass at x, which for sparse curvature is a Query. With an
// outcome it is a verdict, and x is the last accepted point, if there was one.
struct Announcement {
  Stage stage;
  AgentSet members;
  std::shared_ptr<const Roster> roster;      // Null in a roll call.
  std::shared_ptr<const Unlisted> unlisted;  // Null if there are none.
  Plan plan;
  Gather gather = Gather::kNothing;
  Vector x;
  Tally tally;
  // Of the previous pass's x, if that was accepted. In a verdict, of its own.
  std::optional<Measurement> accepted;
  std::optional<Outcome> outcome;
};

// What agents answer to a roll call.
struct Roll {
  std::vector<uint64_t> fingerprints;
  Offer offer;
  Tally tally;  // Of the latest point that any of them holds.
  // None holds one, and the share has their starts instead: of each block, that
  // of the first agent that lists it, or NaN.
  bool starts = false;
};

// The part of a pass's total that the members in one block give.
struct Share {
  uint64_t hash = 0;  // The sum of their fingerprints.
  // The sums, or none if a fingerprint is not the roster's. In a roll call, the
  // latest point, with NaN where it is unlisted, or none.
  std::vector<double> numbers;
  std::shared_ptr<const Roll> roll;
};

struct BlockShare {
  Block block;
  std::shared_ptr<const Share> share;
};

// The latest message that the sender has had from a neighbor.
struct Receipt {
  int32_t agent = 0;
  int64_t serial = 0;
};

struct Message {
  // Every release reads this much alike.
  uint64_t job = 0;
  int32_t sender = 0;
  uint64_t facts_hash = 0;
  std::shared_ptr<const std::string> facts;  // Until the first pass.

  uint64_t incarnation = 0;
  int64_t serial = 0;
  Stage stage;
  int32_t hops = 0;  // From the coordinator.
  // The agents whose shares the sender holds, and those whose shares it knows
  // the coordinator to hold; both with all that are no members. After a
  // verdict, `held` is the agents known to have that.
  AgentSet held;
  AgentSet delivered;
  std::vector<Receipt> receipts;
  // Rises while any agent is busy with its loss.
  int64_t pulse = 0;
  // Each agent's latest heartbeat, where a majority may go on.
  std::vector<int64_t> beats;

  // What the recipient may lack, of the sender's stage.
  std::shared_ptr<const Announcement> announcement;
  std::vector<BlockShare> shares;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_MESSAGE_H_
