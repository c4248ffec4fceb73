// Minimizes Newton's model q(z) = g'(z - x) + (z - x)'B(z - x) / 2 + h(z).
#ifndef PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_
#define PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "solver/model/quadratic.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

class Subproblem {
 public:
  virtual ~Subproblem() = default;

  // Sets z to a point that has h's exact zeros and bounds, and is no worse than
  // x. Returns false if z may be far from the minimizer.
  virtual bool Minimize(Quadratic& matrix, const Vector& x,
                        const Vector& gradient, Vector& z) = 0;
  // What each coordinate could gain on its own, if its curvature were
  // least[j] > 0. `matrix` only suggests a step for the prox.
  virtual void Gains(Quadratic& matrix, const Vector& least, const Vector& x,
                     const Vector& gradient, Vector& gains) = 0;
};

// Exact at any scaling of the coordinates.
std::unique_ptr<Subproblem> MakeActiveSet(SeparableForm form);
// Needs only the prox and value of h.
std::unique_ptr<Subproblem> MakeAcceleratedProx(Regularizer& regularizer,
                                                int64_t n, bool dense);

inline std::unique_ptr<Subproblem> MakeSubproblem(Regularizer& regularizer,
                                                  int64_t n, bool dense) {
  std::optional<SeparableForm> form = regularizer.Separable();
  return form ? MakeActiveSet(std::move(*form))
              : MakeAcceleratedProx(regularizer, n, dense);
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_SUBPROBLEM_H_
