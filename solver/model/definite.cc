#include "solver/model/definite.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace proxmesh::internal {

void MakeDefinite(const Vector& units, double ridge, Matrix& matrix) {
  matrix.diagonal() += ridge * units;
  if (matrix.llt().info() == Eigen::Success) return;
  const Vector roots = units.cwiseSqrt();
  const Vector inverses = roots.cwiseInverse();
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(
      inverses.asDiagonal() * matrix * inverses.asDiagonal());
  const Matrix half = roots.asDiagonal() * eigen.eigenvectors() *
                      (eigen.eigenvalues().cwiseAbs().array() + ridge)
                          .sqrt()
                          .matrix()
                          .asDiagonal();
  matrix.noalias() = half * half.transpose();
  matrix.triangularView<Eigen::StrictlyUpper>() = matrix.transpose();
}

}  // namespace proxmesh::internal
