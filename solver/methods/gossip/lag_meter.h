// Measures the lag of a sequence on the rounds as they come: for how many
// rounds gossip leaves a typical disagreement in place. With random kicks u
// that sum to zero, and have unit variance,
//
//   z <- A(t) (z + u);   lag = the mean of z_i^2 over agents and recent rounds.
//
// On a fixed graph that is the mean of e^2 / (1 - e^2) over the eigenvalues
// e < 1. Unlike the contraction, it needs no round ahead, and one remote agent
// counts as one among m. Every process knows each whole round and does the same
// arithmetic in the same order, so they agree without a message.
#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_LAG_METER_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_LAG_METER_H_

#include <cstdint>

#include "solver/base/archive.h"
#include "solver/base/vectors.h"
#include "solver/graph/round.h"

namespace proxmesh::internal {

class LagMeter {
 public:
  explicit LagMeter(int32_t num_agents);

  void See(const Round& round);
  // Over the last complete span of rounds. Spans double while they are short.
  double lag() const { return lag_; }
  void Visit(Archive& archive);

 private:
  Vector disagreement_;  // z
  Vector kicked_;        // z + u
  int64_t rounds_ = 0;
  int64_t span_start_ = 0;
  double span_total_ = 0;
  double lag_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_LAG_METER_H_
