#include "solver/minimizer/damping_scales.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

// The share of a diagonal entry or a size that outlasts its fall, an iteration.
constexpr double kPeakMemory = 0.5;
// A size may be small by chance, so it raises D by at most this factor.
constexpr double kMostChargeForSize = 1e3;
// Below this, D only chooses among directions that H hardly sees. Above it, D
// stands in for curvature that H lacks, as next to a residual that stays large.
constexpr double kHeavyDamping = 0.05;
constexpr double kReachAfterFailure = 0.5;
constexpr double kMostRise = 10;
// Where a loss saturates, its curvature vanishes but its slope does not.
constexpr double kLeastForSlope = 1e-12;

}  // namespace

DampingScales::DampingScales(int64_t n, bool by_size)
    : by_size_(by_size),
      peak_(Vector::Zero(n)),
      sizes_(Vector::Zero(n)),
      recent_(Vector::Zero(n)),
      scales_(n),
      work_(n) {}

void DampingScales::Follow(const Point& current) {
  current.CurvatureDiagonal(work_);
  peak_ = (kPeakMemory * peak_).cwiseMax(work_.cwiseAbs());
  if (!by_size_ || current.eliminated.decrease > 0) return;
  recent_ = (kPeakMemory * recent_).cwiseMax(current.x.cwiseAbs());
  sizes_ = sizes_.cwiseMax(current.x.cwiseAbs());
}

void DampingScales::Choose(const Point& current, double damping) {
  const double largest = peak_.maxCoeff();
  const auto least = kLeastForSlope * current.gradient.array().abs() /
                     current.x.array().abs().max(1.0);
  scales_ = (peak_.array() > 0)
                .select(peak_.array().max(least), largest > 0 ? largest : 1);
  const double charge = scales_.cwiseProduct(recent_.cwiseAbs2()).maxCoeff();
  const double most =
      std::clamp(kHeavyDamping / damping, 1.0, kMostChargeForSize);
  for (Eigen::Index j = 0; j < scales_.size(); ++j) {
    const double by_size = charge / (recent_[j] * recent_[j]);
    if (recent_[j] > 0 && by_size > scales_[j]) {
      scales_[j] = std::min(by_size, most * scales_[j]);
    }
  }
}

bool DampingScales::Restrain(const Point& trial) {
  bool raised = false;
  for (Eigen::Index j = 0; j < sizes_.size(); ++j) {
    if (sizes_[j] == 0) continue;
    const double excess = std::abs(trial.step[j]) / (reach_ * sizes_[j]);
    if (!(excess > 1)) continue;
    scales_[j] *= std::min(2 * excess, kMostRise);
    raised = true;
  }
  return raised;
}

// Where a Jacobian's column vanishes at the optimum, D would follow it to zero,
// and the damping that it then needs would freeze all other coordinates. The
// change in gradient that H does not explain shows its true curvature.
void DampingScales::LearnFromSuccess(const Point& current, const Point& trial,
                                     double damping) {
  if (damping <= kHeavyDamping) return;
  work_ = trial.gradient - current.gradient;
  current.AddCurvatureProduct(-0.5, trial.step, work_);
  trial.AddCurvatureProduct(-0.5, trial.step, work_);
  const double work = trial.step.cwiseProduct(work_).cwiseAbs().sum();
  if (work > 0) peak_ = peak_.cwiseMax(work_.cwiseAbs2() / work);
}

void DampingScales::Narrow() { reach_ = std::min(reach_, kReachAfterFailure); }

void DampingScales::Visit(Archive& archive) {
  archive.Array("lm.peak", peak_);
  archive.Array("lm.sizes", sizes_);
  if (archive.Has("lm.recent")) archive.Array("lm.recent", recent_);
  archive.Number("lm.reach", reach_);
  archive.Check(reach_ >= kReachAfterFailure, "lm.reach");
}

}  // namespace proxmesh::internal
