// An output z of the prox, and how far it is from minimizing Newton's model.
// With d = z - x, the residual r = g + B d + y is a subgradient of q, and
//
//   q(x) - q(z) >= d'B d / 2 - r'd,      q(z) - min q <= r'B^-1 r / 2.
//
// B's diagonal stands in for B in the second, so neither depends on units.
#ifndef PROXMESH_SOLVER_MODEL_CANDIDATE_H_
#define PROXMESH_SOLVER_MODEL_CANDIDATE_H_

#include <cstdint>

#include "solver/model/subproblem.h"

namespace proxmesh::internal {

// Shares of the gain. completion wants the first high, for its CPU time, and
// deblurring low, for its passes. The second leaves room for what the diagonal
// does not know (scaled_by_callback).
constexpr double kRoughGap = 0.1;
constexpr double kExactGap = 1e-8;

struct Candidate {
  explicit Candidate(int64_t n) : z(n), slope(n), subgradient(n) {}

  void Measure(const Task& task, const Vector& diagonal) {
    const auto residual = (slope + subgradient).array();
    gap = (residual.square() / diagonal.array()).sum() / 2;
    gain = -(z - task.x).dot((slope + task.gradient) / 2 + subgradient);
  }
  bool Serves(const Task& task) const {
    const bool rough = task.rough || gap <= task.rounding;
    return gap <= (rough ? kRoughGap : kExactGap) * gain;
  }
  // Where rounding keeps it from serving, it may still be as good as any.
  Solved Quality(const Task& task) const {
    if (gap <= kExactGap * gain) return Solved::kExactly;
    if (task.rough && gap <= gain) return Solved::kRoughly;
    return gap <= task.rounding ? Solved::kExactly : Solved::kNot;
  }

  Vector z;
  Vector slope;        // g + B d
  Vector subgradient;  // y, of h at z.
  double gain = 0;
  double gap = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_CANDIDATE_H_
