#ifndef PROXMESH_SOLVER_MODEL_POINT_H_
#define PROXMESH_SOLVER_MODEL_POINT_H_

#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"
#include "solver/sparse/pattern.h"

namespace proxmesh::internal {

// What the coordinator knows of the unknowns that agents have eliminated. With
// A their damped curvature, g their gradient and B their coupling to x, a step
// d in x moves them by -A^-1 (share g + B d). Checkpoints store its bytes.
struct Eliminated {
  // The coordinator chooses these: the share that led here, and A's damping.
  double share = 0;
  double damping = 0;
  // The agents give these.
  double decrease = 0;      // g'A^-1 g / 2
  double stationarity = 0;  // At least what they add to that of x.
  double spread = 0;        // As in Forecast.
};

// A point, with the means over all agents there.
struct Point {
  Point(int64_t n, bool with_curvature)
      : x(Vector::Zero(n)),
        step(Vector::Zero(n)),
        gradient(Vector::Zero(n)),
        curvature(
            Matrix::Zero(with_curvature ? n : 0, with_curvature ? n : 0)) {}

  double objective() const { return loss + penalty; }
  // Whether this trial differs from the point that it was made from.
  bool Leaves(const Point& from) const {
    return refused || x != from.x ||
           eliminated.share * from.eliminated.decrease > 0;
  }

  // From a lower triangle by columns, which is to be divided by `total`.
  void UnpackCurvature(const double* packed, double total) {
    curvature.resize(x.size(), x.size());
    for (Eigen::Index j = 0; j < x.size(); ++j) {
      for (Eigen::Index i = j; i < x.size(); ++i)
        curvature(i, j) = curvature(j, i) = *packed++ / total;
    }
  }

  // These two are for a matrix without means, dense or sparse.
  void CurvatureDiagonal(Vector& diagonal) const {
    if (curvature.size() > 0) {
      diagonal = curvature.diagonal();
    } else {
      diagonal.setZero();
      pattern.AddDiagonal(entries.data(), diagonal.data());
    }
  }
  void AddCurvatureProduct(double factor, const Vector& v,
                           Vector& product) const {
    if (curvature.size() > 0) {
      product.noalias() += factor * curvature * v;
    } else {
      pattern.AddProduct(entries.data(), factor, v.data(), product.data());
    }
  }

  Vector x;
  Vector step;  // That led here, in the tangent space that it began in.
  Vector gradient;
  // Where the pass gathered it, the curvature is
  // weight means means' + curvature. One column stands for a diagonal.
  Matrix curvature;
  Vector means;
  double weight = 0;
  // Or it is sparse, in blocks that cover x.
  BlockPattern pattern;
  std::vector<double> entries;
  Eliminated eliminated;
  double loss = 0;     // g(x), infinite outside its domain.
  double penalty = 0;  // h(x)
  bool from_prox = false;
  bool refused = false;  // By a manifold, so x is no point at all.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_POINT_H_
