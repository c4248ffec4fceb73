// A point's curvature plus a diagonal, dense or sparse as the curvature is.
#ifndef PROXMESH_SOLVER_MODEL_DAMPED_MATRIX_H_
#define PROXMESH_SOLVER_MODEL_DAMPED_MATRIX_H_

#include <cstdint>
#include <memory>

#include "solver/model/point.h"
#include "solver/model/quadratic.h"

namespace proxmesh::internal {

class DampedMatrix {
 public:
  virtual ~DampedMatrix() = default;

  virtual Quadratic& matrix() = 0;
  // The point must stay as it is while the matrix is in use.
  virtual void Set(const Point& point, const Vector& added) = 0;
  virtual bool IsPositiveDefinite() = 0;
};

std::unique_ptr<DampedMatrix> MakeDampedMatrix(int64_t n, bool dense);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_DAMPED_MATRIX_H_
