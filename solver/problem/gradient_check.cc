#include "solver/problem/gradient_check.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

class Differences {
 public:
  struct Slope {
    double value;  // NaN outside the domain.
    double rounding;
  };

  Differences(const Loss& loss, int32_t agent, int64_t n, const double* x)
      : loss_(loss), agent_(agent), point_(x, x + n) {}

  // Of fourth order, or one-sided of second order at the edge of the domain.
  Slope At(int64_t j, double step) {
    lowest_ = HUGE_VAL;
    highest_ = -HUGE_VAL;
    const double ahead = Value(j, step);
    const double far_ahead = Value(j, 2 * step);
    const double behind = Value(j, -step);
    const double far_behind = Value(j, -2 * step);
    double slope = (8 * (ahead - behind) - (far_ahead - far_behind)) / 12;
    if (!std::isfinite(slope)) {
      const double here = Value(j, 0);
      slope = std::isfinite(far_ahead)
                  ? (4 * ahead - far_ahead - 3 * here) / 2
                  : (far_behind - 4 * behind + 3 * here) / 2;
    }
    // Values are rounded, and so is x inside the loss.
    const double size = std::max(std::abs(lowest_), std::abs(highest_)) +
                        (highest_ - lowest_) * std::abs(point_[j]) / step;
    return {slope / step,
            16 * std::numeric_limits<double>::epsilon() * size / step};
  }

 private:
  double Value(int64_t j, double offset) {
    const double original = point_[j];
    point_[j] += offset;
    double value = NAN;
    if (!loss_.evaluate(agent_, point_.data(), &value, nullptr)) value = NAN;
    point_[j] = original;
    if (std::isfinite(value)) {
      lowest_ = std::min(lowest_, value);
      highest_ = std::max(highest_, value);
    }
    return value;
  }

  const Loss& loss_;
  int32_t agent_;
  std::vector<double> point_;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace

void CheckGradient(const Loss& loss, int32_t agent, int64_t n, const double* x,
                   double tolerance) {
  if (!loss.has_value) {
    Fail(Status::kUnavailable, "the loss of agent ", agent,
         " has no value to check its gradient against");
  }
  std::vector<double> gradient(n, NAN);
  double value = NAN;
  if (!loss.evaluate(agent, x, &value, gradient.data())) {
    Fail(Status::kDomain, "x is outside the domain of agent ", agent,
         "'s loss");
  }
  Differences differences(loss, agent, n, x);
  for (int64_t j = 0; j < n; ++j) {
    // The coordinate's scale is unknown, so steps shrink for as long as the
    // differences keep changing by more than their rounding.
    double previous = NAN;
    bool agrees = false;
    double step = 1e-3 * std::max(1.0, std::abs(x[j]));
    for (int tries = 0; tries < 10 && !agrees; ++tries, step /= 16) {
      const auto [slope, rounding] = differences.At(j, step);
      const double allowed = tolerance * std::abs(slope) + rounding;
      if (std::abs(slope - previous) <= allowed / 2) break;
      agrees = std::abs(slope - gradient[j]) <= allowed;
      previous = slope;
    }
    if (!agrees) {
      Fail(Status::kGradient, "the gradient of agent ", agent, " is ",
           gradient[j], " in coordinate ", j, ", but differences give ",
           previous);
    }
  }
}

}  // namespace proxmesh::internal
