#include "solver/minimizer/elimination.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/minimizer/own_quadratic.h"
#include "solver/model/subproblem.h"

namespace proxmesh::internal {

Elimination::Elimination(int32_t agent, std::shared_ptr<const Loss> loss,
                         OwnBlocks blocks, std::vector<bool> shared)
    : agent_(agent),
      loss_(std::move(loss)),
      own_(std::move(blocks)),
      shared_(std::move(shared)),
      eliminates_(std::find(shared_.begin(), shared_.end(), false) !=
                  shared_.end()),
      cholesky_(own_.pattern, shared_),
      gradient_(own_.num_slopes),
      entries_(own_.pattern.NumEntries()),
      diagonal_(own_.num_slopes),
      added_(Vector::Zero(own_.num_slopes)) {}

// Calls body(index among the slopes, index among the values).
template <typename Body>
void Elimination::ForEachOwn(const Body& body) const {
  for (int32_t block = 0; block < own_.pattern.num_blocks(); ++block) {
    for (int32_t j = 0; !shared_[block] && j < own_.pattern.sizes[block]; ++j) {
      body(own_.pattern.starts[block] + j, own_.blocks[block].start + j);
    }
  }
}

double Elimination::Linearize(const Vector& values, double damping,
                              Retreat retreat) {
  double value = 0;
  flaw_ = EvaluateSparse(*loss_, agent_, values.size(), values.data(), retreat,
                         {&value, gradient_.size(), gradient_.data(),
                          entries_.size(), entries_.data()});
  if (flaw_.found()) return kInfinity;
  Factor(values, damping);
  solved_ = gradient_;
  cholesky_.Forward(solved_.data());
  if (eliminates_) Measure(values);
  return value;
}

// A coordinate that its slope presses against a bound stays there.
void Elimination::Factor(const Vector& values, double damping) {
  diagonal_.setZero();
  own_.pattern.AddDiagonal(entries_.data(), diagonal_.data());
  for (;; damping = kOwnDampingFactor * std::max(damping, kEpsilon)) {
    ForEachOwn([&](int64_t slope, int64_t value) {
      const double g = gradient_[slope];
      const bool held = (g >= 0 && values[value] <= own_.lower[value]) ||
                        (g <= 0 && values[value] >= own_.upper[value]);
      added_[slope] =
          held ? kInfinity
               : damping *
                     (diagonal_[slope] != 0 ? std::abs(diagonal_[slope]) : 1);
    });
    damping_ = damping;
    if (cholesky_.Factor(entries_.data(), added_.data())) return;
    if (!(damping < kMostDamping)) {
      Fail(Status::kNotFinite, "no damping makes the curvature of agent ",
           agent_, "'s own blocks positive");
    }
  }
}

void Elimination::Measure(const Vector& values) {
  eliminated_ = {};
  ForEachOwn([&](int64_t slope, int64_t value) {
    const double x = values[value];
    const double residual = std::clamp(gradient_[slope], x - own_.upper[value],
                                       x - own_.lower[value]);
    eliminated_.stationarity =
        std::max(eliminated_.stationarity, std::abs(residual));
    eliminated_.decrease += solved_[slope] * solved_[slope] / 2;
    eliminated_.spread += std::abs(diagonal_[slope]) * x * x;
  });
  // The coordinator sees the reduced gradient, which is not the true one.
  for (int32_t block = 0; block < own_.pattern.num_blocks(); ++block) {
    if (!shared_[block]) continue;
    const auto shift =
        (gradient_ - solved_)
            .segment(own_.pattern.starts[block], own_.pattern.sizes[block]);
    eliminated_.stationarity =
        std::max(eliminated_.stationarity, shift.lpNorm<Eigen::Infinity>());
  }
}

bool Elimination::Follow(const Vector& from, double share, Vector& step,
                         Vector& to) {
  ForEachOwn([&](int64_t slope, int64_t /*value*/) {
    step[slope] = -share * solved_[slope];
  });
  cholesky_.Backward(step.data());
  bool crosses = false;
  ForEachOwn([&](int64_t slope, int64_t value) {
    to[value] = from[value] + step[slope];
    crosses |= to[value] < own_.lower[value] || to[value] > own_.upper[value];
  });
  if (crosses) FollowWithinBounds(from, share, step, to);
  for (int32_t k = 0; k < own_.pattern.num_blocks(); ++k) {
    const OwnBlocks::Block& block = own_.blocks[k];
    if (shared_[k] || block.manifold.size == 0) continue;
    if (!block.manifold.Retract(from.data() + block.start,
                                &step[own_.pattern.starts[k]],
                                &to[block.start])) {
      flaw_ = Flaw::Outside();
      return false;
    }
  }
  return true;
}

// Cutting a step off at a bound would tear its block from those that it is tied
// to. So this minimizes the same model within the bounds.
void Elimination::FollowWithinBounds(const Vector& from, double share,
                                     Vector& step, Vector& to) {
  const std::vector<double> zeros(step.size());
  SeparableForm box = {zeros, zeros, zeros, zeros};
  Vector start = Vector::Zero(step.size());
  Vector end = start;
  ForEachOwn([&](int64_t slope, int64_t value) {
    step[slope] = 0;
    start[slope] = from[value];
    box.lower[slope] = own_.lower[value];
    box.upper[slope] = own_.upper[value];
    added_[slope] =
        damping_ * (diagonal_[slope] != 0 ? std::abs(diagonal_[slope]) : 1);
  });
  Vector slopes = share * gradient_;
  own_.pattern.AddProduct(entries_.data(), 1, step.data(), slopes.data());
  OwnQuadratic matrix(own_.pattern, entries_, added_, cholesky_);
  MakeActiveSet(std::move(box))
      ->Minimize({matrix, start, slopes, false, 0, {}}, end);
  ForEachOwn([&](int64_t slope, int64_t value) {
    step[slope] = end[slope] - start[slope];
    to[value] = end[slope];
  });
}

}  // namespace proxmesh::internal
