#ifndef PROXMESH_SOLVER_MINIMIZER_ENDING_H_
#define PROXMESH_SOLVER_MINIMIZER_ENDING_H_

#include <cstdint>

#include "support/status.h"

namespace proxmesh::internal {

// The test by which a solve ended usable. Checkpoints store these values.
enum class Criterion : int16_t {
  kNone,
  kTolerance,
  kRelativeStep,
  kRelativeDecrease,
  kAnyUnits,        // The tolerance, and a test that no unit changes.
  kToleranceAlone,  // Gossip: the tolerance, where units may have met it.
  kRoughSlopes,     // A precision limit, where values and slopes disagree.
  kLast = kRoughSlopes
};

inline bool IsConvergence(Criterion criterion) {
  return criterion != Criterion::kNone && criterion != Criterion::kRoughSlopes;
}

struct Ending {
  explicit operator bool() const { return status != Status::kRunning; }

  Status status = Status::kRunning;
  Criterion criterion = Criterion::kNone;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_ENDING_H_
