#include "solver/model/quadratic.h"

namespace proxmesh::internal {

void MultiplySkippingZeros(const Matrix& matrix, const Vector& v,
                           Vector& product) {
  if (2 * (v.array() != 0).count() > v.size()) {
    product.noalias() = matrix * v;
    return;
  }
  product.setZero();
  for (Eigen::Index j = 0; j < v.size(); ++j) {
    if (v[j] != 0) product += v[j] * matrix.col(j);
  }
}

double DenseQuadratic::Curvature(const Vector& v) {
  Multiply(v, product_);
  return v.dot(product_);
}

}  // namespace proxmesh::internal
