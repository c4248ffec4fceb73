// A manifold that only holds some coordinates still becomes equal bounds on
// them, so that bounds, h and every method work on the others.
#ifndef PROXMESH_CERES_FLAT_MANIFOLD_HPP_
#define PROXMESH_CERES_FLAT_MANIFOLD_HPP_

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "ceres/manifold.h"

namespace proxmesh::detail {

template <int... kSizes>
bool IsEuclidean(const ceres::Manifold* manifold,
                 std::integer_sequence<int, kSizes...> /*sizes*/) {
  return (dynamic_cast<const ceres::EuclideanManifold<(
              kSizes > 0 ? kSizes : ceres::DYNAMIC)>*>(manifold) ||
          ...);
}

inline bool IsFlatByType(const ceres::Manifold* manifold) {
  return dynamic_cast<const ceres::SubsetManifold*>(manifold) != nullptr ||
         IsEuclidean(manifold, std::make_integer_sequence<int, 17>());
}

// Which coordinates stay, if each direction of the tangent space just adds to
// one of the others. An angle that wraps does so only near x.
inline std::optional<std::vector<bool>> HeldCoordinates(
    const ceres::Manifold& manifold, const double* x) {
  constexpr double kNear = 1.0 / 1024;
  constexpr double kFar = 1 << 30;
  const int size = manifold.AmbientSize();
  const int tangent_size = manifold.TangentSize();
  std::vector<double> jacobian(size_t{1} * size * tangent_size);
  if (!manifold.PlusJacobian(x, jacobian.data())) return std::nullopt;
  std::vector<bool> held(size);
  for (int j = 0; j < size; ++j) {
    const double* row = jacobian.data() + size_t{1} * j * tangent_size;
    const auto zeros = std::count(row, row + tangent_size, 0.0);
    if (zeros < tangent_size - 1) return std::nullopt;
    held[j] = zeros == tangent_size;
  }
  if (std::count(held.begin(), held.end(), false) != tangent_size) {
    return std::nullopt;
  }
  std::vector<double> moved(size);
  for (const double probe : {kNear, kFar, -kFar}) {
    const std::vector<double> step(tangent_size, probe);
    if (!manifold.Plus(x, step.data(), moved.data())) return std::nullopt;
    for (int j = 0; j < size; ++j) {
      if (moved[j] != x[j] + (held[j] ? 0 : probe)) return std::nullopt;
    }
  }
  return held;
}

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_FLAT_MANIFOLD_HPP_
