#ifndef PROXMESH_SOLVER_MODEL_POINT_H_
#define PROXMESH_SOLVER_MODEL_POINT_H_

#include <cstdint>

#include "solver/base/vectors.h"

namespace proxmesh::internal {

// A point, with the means over all agents there.
struct Point {
  Point(int64_t n, bool with_curvature)
      : x(Vector::Zero(n)),
        gradient(Vector::Zero(n)),
        curvature(
            Matrix::Zero(with_curvature ? n : 0, with_curvature ? n : 0)) {}

  double objective() const { return loss + penalty; }

  Vector x;
  Vector gradient;
  // Where the pass gathered it, the curvature is
  // weight means means' + curvature. One column stands for a diagonal.
  Matrix curvature;
  Vector means;
  double weight = 0;
  double loss = 0;     // g(x), infinite outside its domain.
  double penalty = 0;  // h(x)
  bool from_prox = false;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_POINT_H_
