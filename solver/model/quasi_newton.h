// Curvature learned from steps and the changes in gradient along them.
#ifndef PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_
#define PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_

#include <cstdint>
#include <memory>

#include "solver/base/archive.h"
#include "solver/model/quadratic.h"

namespace proxmesh::internal {

// Beyond this and its inverse, a product may leave the range of doubles.
constexpr double kLeastCurvature = 1e-250;

class QuasiNewton {
 public:
  virtual ~QuasiNewton() = default;

  virtual Quadratic& matrix() = 0;
  // Forgets all, and starts from a diagonal, given as one column. A dense B may
  // also start from a whole matrix.
  virtual void Reset(const Eigen::Ref<const Matrix>& start) = 0;
  virtual void Scale(double factor) = 0;
  // B_ij *= roots[i] roots[j]
  virtual void ScaleCoordinates(const Vector& roots) = 0;
  // Makes B s = y. Needs s'y > 0, which keeps B positive definite.
  virtual void Update(const Vector& s, const Vector& y) = 0;
  virtual void Visit(Archive& archive) = 0;
};

std::unique_ptr<QuasiNewton> MakeDenseBfgs(int64_t n);
std::unique_ptr<QuasiNewton> MakeLimitedBfgs(int64_t n, int64_t history);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_
