#include "solver/model/alternating_directions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace proxmesh::internal {
namespace {

// raw_budget takes up to a few hundred.
constexpr int kMostIterations = 1000;
// A new rho costs a factorization and Anderson's history. So it is considered
// after this many iterations, and later after as small a part of those so far.
constexpr int kReviewInterval = 5;

}  // namespace

AlternatingDirections::AlternatingDirections(Regularizer& regularizer,
                                             int64_t n)
    : regularizer_(regularizer),
      all_(n),
      touched_(n),
      anderson_(n),
      next_(n),
      input_(n),
      move_(n),
      shift_(n) {
  std::iota(all_.begin(), all_.end(), 0);
  for (const int64_t j : all_) touched_[j] = regularizer.Ignores(j) ? 0 : 1;
}

void AlternatingDirections::Run(const Task& task, const Vector& diagonal,
                                Candidate& best) {
  double rho = std::exp(touched_.dot(diagonal.array().log().matrix()) /
                        std::max(touched_.sum(), 1.0));
  // The prox leaves x alone, if that is the minimizer.
  input_ = task.x - touched_.cwiseProduct(task.gradient) / rho;
  anderson_.Restart();
  for (int k = 1, review = kReviewInterval, found = 0; k <= kMostIterations;
       ++k) {
    task.deadline.Check();
    regularizer_.Prox(1 / rho, input_.data(), next_.z.data());
    next_.subgradient = rho * (input_ - next_.z);
    move_ = next_.z - task.x;
    task.matrix.Multiply(move_, next_.slope);
    next_.slope += task.gradient;
    next_.Measure(task, diagonal);
    if (next_.gap < best.gap || next_.Serves(task)) {
      best = next_;
      found = k;
    }
    if (best.Serves(task)) return;

    move_ = -(next_.slope + next_.subgradient);
    shift_ = rho * touched_;
    if (!task.matrix.SolveOn(all_, shift_, move_)) return;
    if (k >= review) {
      if (best.gap <= task.rounding && k - found >= kReviewInterval) return;
      review = k + std::max(kReviewInterval, k / kReviewInterval);
      const double balanced = Balance(diagonal, rho);
      if (std::max(balanced / rho, rho / balanced) > 2) {
        rho = balanced;
        input_ = next_.z + next_.subgradient / rho;
        anderson_.Restart();
        continue;
      }
    }
    move_ += input_;
    anderson_.Advance(move_.data(), input_.data());
  }
}

// An error dies fastest where rho is the curvature along it. This is the middle
// of the curvatures along the error that is left.
double AlternatingDirections::Balance(const Vector& diagonal,
                                      double rho) const {
  const auto squares = touched_.array() * move_.array().square();
  const double stiff = (squares * diagonal.array()).sum();
  const double soft = (squares / diagonal.array()).sum();
  return stiff > 0 && soft > 0 ? std::sqrt(stiff) / std::sqrt(soft) : rho;
}

}  // namespace proxmesh::internal
