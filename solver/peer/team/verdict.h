// How a solve ends, whichever method it ran.
#ifndef PROXMESH_SOLVER_PEER_TEAM_VERDICT_H_
#define PROXMESH_SOLVER_PEER_TEAM_VERDICT_H_

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "solver/minimizer/ending.h"
#include "solver/problem/measures.h"

namespace proxmesh::internal {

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

// What is known of an accepted point.
struct Measurement {
  Measures measures;
  double step = kAbsent;
  double first_objective = kAbsent;
  bool flat = false;
};

// Each agent's fingerprint, or 0 for one that is no member.
using Roster = std::vector<uint64_t>;

// Why a solve has ended.
struct Outcome {
  // Or else something came between: a limit, a request or a failure.
  bool by_minimizer() const { return cause.empty(); }

  Ending ending;
  std::string cause;
  Epoch interrupted;  // The epoch that its author was in.
};

// Of two verdicts that meet, every peer keeps the higher in merit, and then in
// epoch.
enum class Merit { kNoPoint, kMeasuredPoint, kAnswer };

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_TEAM_VERDICT_H_
