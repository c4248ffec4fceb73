#include "solver/problem/measures.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {

Measures Measurer::At(const Vector& x, const Vector& gradient, double objective,
                      double disagreement) {
  ProxGradient(x, gradient, 1);
  double stationarity = 0;
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    // Where the prox leaves a coordinate alone, the residual is the gradient,
    // even if x is too large for x - gradient to show it.
    const double residual =
        image_[j] == moved_[j] ? gradient[j] : x[j] - image_[j];
    stationarity = std::max(stationarity, std::abs(residual));
  }
  if (!image_.allFinite()) stationarity = kInfinity;
  return {objective, stationarity, disagreement, gradient.norm(),
          regularizer_.LargestUsefulWeight(x.data(), gradient.data())};
}

}  // namespace proxmesh::internal
