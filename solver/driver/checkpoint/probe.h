// Callbacks cannot be compared, but their answers can. A checkpoint keeps a
// digest of what the losses and the prox gave at one point.
#ifndef PROXMESH_SOLVER_DRIVER_CHECKPOINT_PROBE_H_
#define PROXMESH_SOLVER_DRIVER_CHECKPOINT_PROBE_H_

#include "solver/driver/engine.h"

namespace proxmesh::internal {

class Probe {
 public:
  // When loading, fails unless the engine's callbacks give the same answers.
  void Visit(Archive& archive, const Engine& engine);

 private:
  // A column for each local agent, and a last one for the prox.
  Matrix Digest(const Context& context) const;

  bool at_start_ = true;
  Vector point_;
  Matrix digest_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_CHECKPOINT_PROBE_H_
