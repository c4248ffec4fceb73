// Newton's subproblem for any convex h. Prox-gradient steps are cheap, and do
// for a well scaled B. Only what they leave undone is worth solving with B.
#include <algorithm>
#include <cmath>
#include <optional>

#include "solver/model/accelerated_prox.h"
#include "solver/model/alternating_directions.h"

namespace proxmesh::internal {
namespace {

class Splitting : public Subproblem {
 public:
  Splitting(Regularizer& regularizer, int64_t n, bool dense)
      : regularizer_(regularizer),
        by_steps_(regularizer, n),
        best_(n),
        diagonal_(n) {
    // A small solve allocates nothing, and a large one only what it needs.
    if (dense) by_solves_.emplace(regularizer, n);
  }

  Solved Minimize(const Task& task, Vector& z) override {
    task.matrix.Diagonal(diagonal_);
    diagonal_ = diagonal_.cwiseAbs();  // Rounding may spoil a learned matrix.
    by_steps_.Run(task, diagonal_, best_, z);
    if (task.rough ? best_.gap > best_.gain : !best_.Serves(task)) {
      if (!by_solves_) by_solves_.emplace(regularizer_, z.size());
      by_solves_->Run(task, diagonal_, best_);
    }
    if (!(best_.gain >= -task.rounding)) return Solved::kNot;
    z = best_.z;
    return best_.Quality(task);
  }

  void Gains(const Vector& least, const Vector& /*x*/, const Vector& gradient,
             Vector& gains) override {
    gains = (gradient + best_.subgradient).cwiseAbs2().cwiseQuotient(2 * least);
  }

 private:
  Regularizer& regularizer_;
  AcceleratedProx by_steps_;
  std::optional<AlternatingDirections> by_solves_;
  Candidate best_;
  Vector diagonal_;
};

}  // namespace

std::unique_ptr<Subproblem> MakeSplitting(Regularizer& regularizer, int64_t n,
                                          bool dense) {
  return std::make_unique<Splitting>(regularizer, n, dense);
}

}  // namespace proxmesh::internal
