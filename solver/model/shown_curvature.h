// The curvature that each coordinate has shown lately, in its own units.
//
// A learned matrix may be far too stiff along a coordinate, which then never
// moves enough to correct it. These numbers err the other way. For a convex
// loss, with s a step and y the change in gradient along it,
//
//   H_jj >= y_j^2 / s'y    and    H_jj >= g_j^2 / (2 (f - min f)).
//
// So they bound what a coordinate can still gain, whatever the matrix says.
#ifndef PROXMESH_SOLVER_MODEL_SHOWN_CURVATURE_H_
#define PROXMESH_SOLVER_MODEL_SHOWN_CURVATURE_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "solver/base/archive.h"
#include "solver/model/quasi_newton.h"

namespace proxmesh::internal {

// The share that outlasts a step, since the curvature changes on the way. With
// less, wide_bowl softens what is right, and with all far_start ends early.
constexpr double kCurvatureMemory = 0.7;

class ShownCurvature {
 public:
  explicit ShownCurvature(int64_t n) : diagonal_(Vector::Zero(n)) {}

  // Zero for a coordinate that has shown nothing.
  const Vector& diagonal() const { return diagonal_; }

  void Assume(const Vector& diagonal) { diagonal_ = diagonal; }

  // `range` stands for f - min f.
  void SeeGradient(const Vector& gradient, double range) {
    if (range > 0) Raise(gradient, 2 * range);
  }

  void SeeStep(const Vector& s, const Vector& y) {
    diagonal_ *= kCurvatureMemory;
    // At least s'y, and not near zero by chance where the loss is not convex.
    const double work = s.cwiseProduct(y).cwiseAbs().sum();
    if (work > 0) Raise(y, work);
  }

  void Visit(Archive& archive) {
    if (archive.Has("line.shown")) archive.Array("line.shown", diagonal_);
  }

 private:
  void Raise(const Vector& slopes, double change) {
    diagonal_ = diagonal_.cwiseMax(
        (slopes / std::sqrt(change)).cwiseAbs2().cwiseMin(1 / kLeastCurvature));
  }

  Vector diagonal_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_SHOWN_CURVATURE_H_
