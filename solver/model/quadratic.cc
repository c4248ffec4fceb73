#include "solver/model/quadratic.h"

#include <Eigen/Cholesky>

namespace proxmesh::internal {

using InPlaceCholesky = Eigen::LLT<Eigen::Ref<Matrix>>;

bool DenseQuadratic::IsPositiveDefinite() {
  factor_ = matrix_;
  return InPlaceCholesky(factor_).info() == Eigen::Success;
}

void DenseQuadratic::Multiply(const Vector& v, Vector& product) {
  product.noalias() = matrix_ * v;
}

double DenseQuadratic::Curvature(const Vector& v) {
  Multiply(v, product_);
  return v.dot(product_);
}

bool DenseQuadratic::SolveOn(const std::vector<int64_t>& chosen,
                             const Vector& shift, Vector& rhs) {
  const auto size = static_cast<Eigen::Index>(chosen.size());
  Eigen::Map<Matrix> block(factor_.data(), size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    for (Eigen::Index i = j; i < size; ++i) {
      block(i, j) = matrix_(chosen[i], chosen[j]);
    }
    block(j, j) += shift[j];
  }
  const InPlaceCholesky cholesky(block);
  if (cholesky.info() != Eigen::Success) return false;
  cholesky.solveInPlace(rhs.head(size));
  return true;
}

}  // namespace proxmesh::internal
