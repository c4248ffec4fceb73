// The minimizer of Newton's model, and what the model expects of it.
#ifndef PROXMESH_SOLVER_MODEL_MODEL_STEP_H_
#define PROXMESH_SOLVER_MODEL_MODEL_STEP_H_

#include <cstdint>
#include <memory>

#include "solver/base/archive.h"
#include "solver/model/point.h"
#include "solver/model/subproblem.h"

namespace proxmesh::internal {

// Values that differ by less than this many times the modeled rounding may
// differ by rounding alone: the user's sums have errors of their own.
constexpr double kRoundingSlack = 1e4;

struct Forecast {
  bool BelowRounding() const { return solved && decrease <= rounding; }
  bool NearRounding() const { return decrease <= kRoundingSlack * rounding; }
  void Visit(Archive& archive, const std::string& name);

  double descent = 0;        // -(g'd + h(x + d) - h(x))
  double decrease = 0;       // q(x) - q(x + d)
  double relative_step = 0;  // The largest |d_j / x_j|.
  double rounding = 0;       // In the objective at x.
  bool solved = false;       // Whether d is the model's minimizer.
};

class ModelStep {
 public:
  ModelStep(Regularizer& regularizer, int64_t n, bool dense);

  // Sets the target's x, penalty and from_prox.
  Forecast Take(Quadratic& matrix, const Point& from, Point& target);

 private:
  Regularizer& regularizer_;
  std::unique_ptr<Subproblem> subproblem_;
  Vector work_;
};

// The fall in the objective from one point to a trial on the way to a target.
// Where values are too close to tell, the gradients at both ends say instead.
double MeasuredDecrease(const Point& from, const Point& trial,
                        const Forecast& forecast, double length);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_MODEL_STEP_H_
