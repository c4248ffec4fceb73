// How good a point is.
#ifndef PROXMESH_SOLVER_PROBLEM_MEASURES_H_
#define PROXMESH_SOLVER_PROBLEM_MEASURES_H_

#include <algorithm>

#include "solver/base/vectors.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

// Each is NaN where it is not known.
struct Measures {
  double residual() const { return std::max(stationarity, disagreement); }

  double objective = kAbsent;
  double stationarity = kAbsent;
  double disagreement = kAbsent;
  double gradient_norm = kAbsent;
  double largest_useful_weight = kAbsent;
};

class Measurer {
 public:
  Measurer(Regularizer& regularizer, int64_t dimension)
      : regularizer_(regularizer), moved_(dimension), image_(dimension) {}

  // prox(x - step gradient), valid until the next call.
  const Vector& ProxGradient(const Vector& x, const Vector& gradient,
                             double step) {
    moved_ = x - step * gradient;
    regularizer_.Prox(step, moved_.data(), image_.data());
    return image_;
  }

  // `gradient` is the mean over all agents at x.
  Measures At(const Vector& x, const Vector& gradient, double objective,
              double disagreement);
  // Just after At: the vector whose largest entry is the stationarity.
  const Vector& residuals() const { return moved_; }

 private:
  Regularizer& regularizer_;
  Vector moved_;
  Vector image_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_MEASURES_H_
