// Evidence, from rejected trials, that a loss's values contradict its gradient.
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
#include <limits>

#include "solver/model/model_step.h"

namespace proxmesh::internal {

class Contradiction {
 public:
  // A descent below `least` says nothing.
  void See(double descent, double rise, double least,
           const Forecast& forecast) {
    at_wall_ = !std::isfinite(rise);
    if (at_wall_ || !(descent > least) ||
        (rise == 0 && descent <= SinglePrecisionNoise(forecast))) {
      return;
    }
    const double ratio = 1 + rise / descent;
    if (descent > descent_ ||
        !(std::abs(ratio / ratio_ - 1) <= kSteadyWithin)) {
      ratio_ = ratio;
      descent_ = descent;
      steady_ = false;
    } else if (descent <= descent_ / kSteadyOver) {
      steady_ = true;
    }
  }

  bool found() const { return steady_; }
  // Whether even the shortest trial was outside the loss's domain.
  bool at_wall() const { return at_wall_; }

  void Visit(Archive& archive) {
    if (!archive.Has("search.steady")) return;
    archive.Integer("search.steady", steady_);
    archive.Integer("search.at_wall", at_wall_);
    archive.Number("search.steady_ratio", ratio_);
    archive.Number("search.steady_descent", descent_);
  }

 private:
  static constexpr double kSteadyWithin = 0.25;
  static constexpr double kSteadyOver = 50;

  // Below this, a loss in float32 may not change at all.
  static double SinglePrecisionNoise(const Forecast& forecast) {
    constexpr double kUnit = 10 * std::numeric_limits<float>::epsilon();
    return kUnit * (forecast.rounding / kEpsilon + kUnit * forecast.spread);
  }

  bool steady_ = false;
  bool at_wall_ = false;
  // Of the longest trial in the present run of like ratios.
  double ratio_ = 0;
  double descent_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_CONTRADICTION_H_
