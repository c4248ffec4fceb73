// Newton's subproblem for any convex h, where B is sparse and can be factored.
// With P the projection on the coordinates that h touches, ADMM repeats
//
//   (B + rho P) d = rho P (z - x) - y - g
//   z = prox(x + d + y / rho), with the step 1 / rho
//   y += rho (x + d - z)
//
// so the conditioning of the other coordinates does not slow it.
#ifndef PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_
#define PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_

#include <cstdint>
#include <vector>

#include "solver/model/quadratic.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

class AlternatingDirections {
 public:
  AlternatingDirections(Regularizer& regularizer, int64_t n);

  // As Subproblem::Minimize.
  bool Minimize(Quadratic& matrix, const Vector& x, const Vector& gradient,
                Vector& z);

 private:
  bool Iterate(Quadratic& matrix, const Vector& x, const Vector& gradient,
               Vector& z);
  bool FitTheRest(Quadratic& matrix, const Vector& x, const Vector& gradient,
                  Vector& z);

  Regularizer& regularizer_;
  std::vector<int64_t> all_;
  std::vector<int64_t> rest_;  // Those that h leaves alone.
  Vector touched_;             // The diagonal of P.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_
