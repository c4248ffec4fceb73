// Curvature learned from steps and the changes in gradient along them.
#ifndef PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_
#define PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_

#include <cstdint>
#include <memory>

#include "solver/base/archive.h"
#include "solver/model/quadratic.h"

namespace proxmesh::internal {

class QuasiNewton {
 public:
  virtual ~QuasiNewton() = default;

  virtual Quadratic& matrix() = 0;
  // Forgets all, and makes B diagonal.
  virtual void Reset(const Vector& diagonal) = 0;
  virtual void Scale(double factor) = 0;
  // Makes B s = y. Needs s'y > 0, which keeps B positive definite.
  virtual void Update(const Vector& s, const Vector& y) = 0;
  virtual void Visit(Archive& archive) = 0;
};

std::unique_ptr<QuasiNewton> MakeDenseBfgs(int64_t n);
std::unique_ptr<QuasiNewton> MakeLimitedBfgs(int64_t n, int64_t history);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_QUASI_NEWTON_H_
