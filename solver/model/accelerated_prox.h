// Accelerated prox-gradient steps (FISTA) on Newton's model, with restarts.
// Each takes one prox and one product, and all coordinates share its length.
#ifndef PROXMESH_SOLVER_MODEL_ACCELERATED_PROX_H_
#define PROXMESH_SOLVER_MODEL_ACCELERATED_PROX_H_

#include <cstdint>

#include "solver/model/candidate.h"

namespace proxmesh::internal {

class AcceleratedProx {
 public:
  AcceleratedProx(Regularizer& regularizer, int64_t n);

  // From x, until the last serves or the steps are used up. Only the first is
  // sure to be no worse than x. `diagonal` is B's.
  void Run(const Task& task, const Vector& diagonal, Candidate& last,
           Vector& first);

 private:
  void Step(const Task& task, double& lipschitz);

  Regularizer& regularizer_;
  Candidate next_;
  Vector ahead_;
  Vector slope_ahead_;
  Vector move_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_ACCELERATED_PROX_H_
