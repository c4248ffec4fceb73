// The graph of every round, as a solver sees it.
#ifndef PROXMESH_SOLVER_GRAPH_SEQUENCE_H_
#define PROXMESH_SOLVER_GRAPH_SEQUENCE_H_

#include <cstdint>
#include <string>

#include "solver/graph/round.h"

namespace proxmesh::internal {

// Each solver has one of its own, since At may reuse a buffer.
class Sequence {
 public:
  virtual ~Sequence() = default;

  virtual int32_t num_agents() const = 0;
  // Directed weights are column-stochastic; the others are symmetric too.
  virtual bool directed() const = 0;
  // 0 if the sequence does not repeat.
  virtual int64_t period() const = 0;
  // If not, At is asked for the present round alone.
  virtual bool known_ahead() const = 0;
  // The user's promise of B, or 0.
  virtual int64_t declared_connectivity() const = 0;
  // A round that meets the assumptions, valid until the next call. Periodic and
  // seeded sequences do not allocate here.
  virtual const Round& At(int64_t round) = 0;
  // One line that differs between different sequences. Checkpoints store it.
  virtual std::string Describe() const = 0;
  // Where it came from, if the user said.
  virtual std::string source() const { return ""; }
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_GRAPH_SEQUENCE_H_
