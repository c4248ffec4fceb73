// A Newton step on the equation z = prox(z - t slope(z)), where the slope has
// the derivative B. Unlike a gradient step, it does not slow down as B's
// condition worsens. With a dense B, the prox is differentiated numerically.
// Otherwise h is taken to be linear on the coordinates that are not zero.
#ifndef PROXMESH_SOLVER_MODEL_PROX_NEWTON_STEP_H_
#define PROXMESH_SOLVER_MODEL_PROX_NEWTON_STEP_H_

#include <Eigen/LU>
#include <cstdint>
#include <vector>

#include "solver/model/quadratic.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

class ProxNewtonStep {
 public:
  ProxNewtonStep(Regularizer& regularizer, int64_t n, bool dense);

  // Not finite if the equation is singular. Valid until the next call.
  const Vector& At(Quadratic& matrix, const Vector& z, const Vector& slope,
                   double step);

 private:
  void Differentiate(double step);
  void SolveDense(Quadratic& matrix, double step);
  void SolveOnSupport(Quadratic& matrix, double step);

  Regularizer& regularizer_;
  Vector input_;
  Vector output_;
  Vector work_;
  Vector direction_;
  Vector residual_;
  std::vector<int64_t> support_;
  Matrix jacobian_;
  Matrix system_;
  Eigen::PartialPivLU<Matrix> lu_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_PROX_NEWTON_STEP_H_
