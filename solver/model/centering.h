// Coordinates in which the columns of a linear model have mean zero. If column
// p is a constant that h leaves alone (an intercept), then
//
//   x'_p = x_p + shifts . x
//
// changes neither h nor the other coordinates, and takes the means out of the
// curvature, where their squares would drown the columns' spreads.
//
// That also lays bare the rounding of the columns. A direction whose scatter is
// within the rounding of its means holds no information, so it gets no slope.
#ifndef PROXMESH_SOLVER_MODEL_CENTERING_H_
#define PROXMESH_SOLVER_MODEL_CENTERING_H_

#include <cstdint>

#include "solver/base/archive.h"
#include "solver/model/point.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

// A share of the diagonal, below which a scatter is its own rounding. As a
// ridge, it keeps dependent columns from making B singular (near_dependent).
constexpr double kLeastRidge = 1e-13;

class Centering {
 public:
  // From a point with a scatter. Without an intercept, nothing changes.
  void Find(const Point& point, const Regularizer& regularizer);

  // These turn their argument into its centered form.
  void CenterGradient(Vector& gradient) const;
  void CenterStep(Vector& step) const;
  // Turns the end of a centered step from x into a point.
  void Uncenter(const Vector& x, Vector& end) const;
  // The point's centered curvature, in the shape of point.curvature.
  void Curvature(const Point& point, Matrix& curvature) const;
  // sum_j H_jj x_j^2 before centering, from the diagonal of H after it.
  double Spread(const Vector& diagonal, const Vector& x) const;
  void Visit(Archive& archive, int64_t n);

 private:
  void FindNoisyDirections(const Point& point, const Vector& noise);

  int64_t intercept_ = -1;
  Vector shifts_;
  Vector kept_;  // 0 for a constant column but the intercept, and otherwise 1.
  // Columns v in which the others cancel but for noise, and the diagonal U of
  // the scatter, so that v'U v = 1.
  Matrix noisy_;
  Vector units_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_CENTERING_H_
