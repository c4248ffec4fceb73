// ADMM on Newton's model, which solves with B and so bears bad scaling. With P
// the projection on the coordinates that h touches, it repeats
//
//   z = prox(w), with the step 1 / rho;    y = rho (w - z)
//   (B + rho P) e = -(g + B (z - x) + y)
//   w += e
//
// with Anderson acceleration. Where h is absent, e is Newton's step.
#ifndef PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_
#define PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_

#include <cstdint>
#include <vector>

#include "solver/model/candidate.h"
#include "solver/prox/anderson.h"

namespace proxmesh::internal {

class AlternatingDirections {
 public:
  AlternatingDirections(Regularizer& regularizer, int64_t n);

  // From x, until a candidate serves or the iterations are used up. Each with a
  // smaller gap replaces `best`. `diagonal` is B's.
  void Run(const Task& task, const Vector& diagonal, Candidate& best);

 private:
  double Balance(const Vector& diagonal, double rho) const;

  Regularizer& regularizer_;
  std::vector<int64_t> all_;
  Vector touched_;  // The diagonal of P.
  Anderson anderson_;
  Candidate next_;
  Vector input_;  // w
  Vector move_;   // e
  Vector shift_;  // rho P
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_ALTERNATING_DIRECTIONS_H_
