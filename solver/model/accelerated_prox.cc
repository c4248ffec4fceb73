#include "solver/model/accelerated_prox.h"

#include <cmath>
#include <utility>

namespace proxmesh::internal {
namespace {

// With fewer, deblurring goes on to solves that cost more than they save.
constexpr int kMostProxSteps = 50;
// Most runs are a few steps, too few to gather it from 1 (completion).
constexpr double kFirstMomentum = 5;

}  // namespace

AcceleratedProx::AcceleratedProx(Regularizer& regularizer, int64_t n)
    : regularizer_(regularizer),
      next_(n),
      ahead_(n),
      slope_ahead_(n),
      move_(n) {}

void AcceleratedProx::Run(const Task& task, const Vector& diagonal,
                          Candidate& last, Vector& first) {
  last.z = ahead_ = task.x;
  last.slope = slope_ahead_ = task.gradient;
  double lipschitz = diagonal.maxCoeff();
  double momentum = kFirstMomentum;
  for (int k = 0; k < kMostProxSteps; ++k) {
    Step(task, lipschitz);
    if (k == 0) first = next_.z;
    if (move_.dot(next_.z - last.z) < 0) momentum = 1;
    const double grown = (1 + std::sqrt(1 + 4 * momentum * momentum)) / 2;
    const double push = (std::exchange(momentum, grown) - 1) / grown;
    ahead_ = next_.z + push * (next_.z - last.z);
    slope_ahead_ = next_.slope + push * (next_.slope - last.slope);
    std::swap(last, next_);
    last.Measure(task, diagonal);
    if (last.Serves(task)) return;
  }
}

// next = a step of 1 / L from ahead, which goes downhill unless the curvature
// along it is above 2 L. Then L becomes |B move| / |move|. That falls as the
// stiff errors die, and rises at once if one comes back.
void AcceleratedProx::Step(const Task& task, double& lipschitz) {
  for (bool too_long = true; too_long;) {
    next_.subgradient = ahead_ - slope_ahead_ / lipschitz;
    regularizer_.Prox(1 / lipschitz, next_.subgradient.data(), next_.z.data());
    task.deadline.Check();
    next_.subgradient = lipschitz * (next_.subgradient - next_.z);
    move_ = next_.z - ahead_;
    task.matrix.Multiply(move_, next_.slope);
    const double squared = move_.squaredNorm();
    const double curvature = move_.dot(next_.slope);
    if (!(curvature > 0 && squared > 0)) break;
    const double shown = next_.slope.norm() / std::sqrt(squared);
    // Its square may leave the range of doubles.
    if (!std::isnormal(shown)) break;
    too_long = curvature / squared > 2 * lipschitz;
    lipschitz = shown;
  }
  next_.slope += slope_ahead_;
}

}  // namespace proxmesh::internal
