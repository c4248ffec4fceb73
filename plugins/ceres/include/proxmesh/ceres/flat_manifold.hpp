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

// Which coordinates stay, if near x each direction of the tangent space just
// adds to one of the others.
inline std::optional<std::vector<bool>> HeldCoordinates(
    const ceres::Manifold& manifold, const double* x) {
  constexpr double kProbe = 1.0 / 1024;
  const int size = manifold.AmbientSize();
  const int tangent_size = manifold.TangentSize();
  std::vector<double> jacobian(size_t{1} * size * tangent_size);
  std::vector<double> moved(size);
  const std::vector<double> step(tangent_size, kProbe);
  if (!manifold.PlusJacobian(x, jacobian.data()) ||
      !manifold.Plus(x, step.data(), moved.data())) {
    return std::nullopt;
  }
  std::vector<bool> held(size);
  for (int j = 0; j < size; ++j) {
    const double* row = jacobian.data() + size_t{1} * j * tangent_size;
    const auto zeros = std::count(row, row + tangent_size, 0.0);
    held[j] = zeros == tangent_size;
    if (zeros < tangent_size - 1 || moved[j] != x[j] + (held[j] ? 0 : kProbe)) {
      return std::nullopt;
    }
  }
  if (std::count(held.begin(), held.end(), false) != tangent_size) {
    return std::nullopt;
  }
  return held;
}

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_FLAT_MANIFOLD_HPP_
