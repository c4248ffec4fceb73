#include "solver/problem/measures.h"

namespace proxmesh::internal {

Measures Measurer::At(const Vector& x, const Vector& gradient, double objective,
                      double disagreement) {
  ProxGradient(x, gradient, 1);
  const bool finite = image_.allFinite();
  // Where the prox leaves a coordinate alone, the residual is the gradient,
  // even if x is too large for x - gradient to show it.
  moved_ = (image_.array() == moved_.array()).select(gradient, x - image_);
  const double stationarity =
      finite ? moved_.lpNorm<Eigen::Infinity>() : kInfinity;
  return {objective, stationarity, disagreement, gradient.norm(),
          regularizer_.LargestUsefulWeight(x.data(), gradient.data())};
}

}  // namespace proxmesh::internal
