// Minimizes Newton's model q(z) = g'(z - x) + (z - x)'B(z - x) / 2 + h(z).
#ifndef PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_
#define PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_

#include <cstdint>
#include <functional>
#include <memory>

#include "solver/model/quadratic.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

// Ends a subproblem whose time is up, by an exception.
struct Deadline {
  struct Passed {};
  void Check() const {
    if (has_passed && has_passed()) throw Passed();
  }

  std::function<bool()> has_passed;
};

// One model, and how far it is worth minimizing.
struct Task {
  Quadratic& matrix;
  const Vector& x;
  const Vector& gradient;
  // Whether most of the gain will do, as for a step on a learned matrix.
  bool rough;
  double rounding;  // In the objective.
  const Deadline& deadline;
};

enum class Solved { kNot, kRoughly, kExactly };

class Subproblem {
 public:
  virtual ~Subproblem() = default;

  // Sets z to a point that has h's exact zeros and bounds, and is no worse than
  // x.
  virtual Solved Minimize(const Task& task, Vector& z) = 0;
  // After Minimize at x: what each coordinate could gain on its own, if its
  // curvature were least[j] > 0.
  virtual void Gains(const Vector& least, const Vector& x,
                     const Vector& gradient, Vector& gains) = 0;
};

// Exact at any scaling of the coordinates.
std::unique_ptr<Subproblem> MakeActiveSet(SeparableForm form);
// Needs only the prox of h.
std::unique_ptr<Subproblem> MakeSplitting(Regularizer& regularizer, int64_t n,
                                          bool dense);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_
