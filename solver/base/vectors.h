#ifndef PROXMESH_SOLVER_BASE_VECTORS_H_
#define PROXMESH_SOLVER_BASE_VECTORS_H_

#include <Eigen/Core>
#include <limits>

namespace proxmesh::internal {

using Vector = Eigen::VectorXd;
// Where a matrix holds the agents of this process, each has a column.
using Matrix = Eigen::MatrixXd;
using VectorView = Eigen::Map<Vector>;
using ConstVectorView = Eigen::Map<const Vector>;

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_BASE_VECTORS_H_
