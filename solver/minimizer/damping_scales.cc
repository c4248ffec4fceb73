#include "solver/minimizer/damping_scales.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

// The share of a diagonal entry that outlasts its fall, an iteration. With none
// the damping freezes all coordinates for one whose column vanishes at the
// optimum (flat_beacons), and with all a steep start is never left (far_start).
constexpr double kPeakMemory = 0.5;
// The factor by which D rises for a lost coordinate (tiny_amplitude). Some
// columns are meant to vanish (slack_limits), so only so many trials are
// refused for it.
constexpr double kLostRise = 100;
constexpr int64_t kMostRestraints = 10;

}  // namespace

DampingScales::DampingScales(int64_t n)
    : diagonal_(Vector::Zero(n)), peak_(diagonal_), work_(n) {}

// A sum of squares has H_jj >= g_j^2 / 2f. Held to that, a loss that saturates
// cannot ask for an endless step.
void DampingScales::Get(const Point& point, double damping,
                        Vector& added) const {
  added = peak_;
  const double range = 2 * (std::abs(point.loss) + std::abs(point.penalty));
  if (range > 0) added = added.cwiseMax(point.gradient.cwiseAbs2() / range);
  // Only h can move a coordinate that has neither curvature nor slope.
  const double largest = added.maxCoeff();
  added =
      damping * (added.array() > 0).select(added, largest > 0 ? largest : 1);
}

void DampingScales::Follow(const Point& point) {
  point.CurvatureDiagonal(work_);
  peak_ = (kPeakMemory * peak_).cwiseMax(work_.cwiseAbs());
}

bool DampingScales::RestrainLost(const Point& current, const Point& trial) {
  current.CurvatureDiagonal(diagonal_);
  trial.CurvatureDiagonal(work_);
  const auto lost = work_.array().abs() < kEpsilon * diagonal_.array().abs();
  if (restraints_ >= kMostRestraints || !lost.any()) return false;
  peak_ = lost.select(kLostRise * peak_, peak_);
  ++restraints_;
  return true;
}

void DampingScales::Visit(Archive& archive) {
  archive.Array("lm.peak", peak_);
  archive.OptionalCount("lm.restraints", restraints_);
  if (archive.loading()) return;
  // The format requires these two, which nothing reads.
  double reach = kInfinity;
  archive.Array("lm.sizes", work_.setZero());
  archive.Number("lm.reach", reach);
}

}  // namespace proxmesh::internal
