// Evidence that a loss's values contradict its gradient.
//
// A trial falls short of its slope's promise by descent + rise. As steps
// shrink, the ratio of that to the descent
//
//   falls with the step, if curvature is the cause;
//   grows or jumps about, if noise is;
//   stays as it is, if the slope is wrong or the loss has a kink.
#ifndef PROXMESH_SOLVER_MINIMIZER_CONTRADICTION_H_
#define PROXMESH_SOLVER_MINIMIZER_CONTRADICTION_H_

#include <cmath>

#include "solver/base/archive.h"

namespace proxmesh::internal {

// Ratios are alike within this share, and steady if they stay so while steps
// shrink by this factor. That tells wrong_jacobian from single_precision.
constexpr double kAlike = 0.25;
constexpr double kSteadyOver = 50;

// What a pass showed of a step.
struct StepRecord {
  // Whether it falls clearly short, and by far more than it bends.
  bool Unexplained() const {
    return descent + rise > std::abs(bend) / kAlike + kAlike * descent;
  }

  double descent = 0;  // The decrease that its slope promised.
  double rise = 0;     // In the objective.
  double bend = 0;     // The part of that which curvature explains.
};

class Contradiction {
 public:
  // Its descent must be clear of rounding.
  void See(const StepRecord& step) {
    latest_ = step;
    const double ratio = 1 + step.rise / step.descent;
    if (step.descent > descent_ ||
        std::abs(ratio - ratio_) > kAlike * std::abs(ratio_)) {
      ratio_ = ratio;
      descent_ = step.descent;
      steady_ = false;
    } else if (step.descent <= descent_ / kSteadyOver) {
      steady_ = true;
    }
  }

  bool found() const { return steady_; }
  // Whether the slopes promise no more than this along the latest step, whose
  // parabola falls by descent^2 / (4 bend).
  bool PromisesAtMost(double gain) const {
    return latest_.descent * latest_.descent <= 4 * latest_.bend * gain;
  }

  void Visit(Archive& archive) {
    if (!archive.Has("contradiction.steady")) return;
    archive.Integer("contradiction.steady", steady_);
    archive.Number("contradiction.ratio", ratio_);
    archive.Number("contradiction.descent", descent_);
    archive.Number("contradiction.latest_descent", latest_.descent);
    archive.Number("contradiction.latest_bend", latest_.bend);
  }

 private:
  bool steady_ = false;
  StepRecord latest_;
  // Of the longest trial in the present run of like ratios.
  double ratio_ = 0;
  double descent_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_CONTRADICTION_H_
