#include "solver/problem/unknowns.h"

#include "support/error.h"

namespace proxmesh::internal {

Unknowns::Unknowns(int64_t n, const Regularizer& regularizer,
                   const Manifolds& manifolds,
                   const std::vector<bool>& eliminated, bool keep_constants)
    : indices_(n) {
  for (int64_t j = 0; j < n; ++j) {
    const Box box = regularizer.BoundsFrom(j);
    if (!eliminated.empty() && eliminated[j]) {
      indices_[j] = kEliminated;
    } else if (!keep_constants && box.lower(0) == box.upper(0) &&
               !regularizer.HasTermOn(j)) {
      indices_[j] = kConstant;
      constants_.emplace_back(j, box.lower(0));
    } else {
      indices_[j] = static_cast<int64_t>(coordinates_.size());
      coordinates_.push_back(j);
    }
  }
  regularizer_ = regularizer.On(coordinates_, size());
  for (const auto& [start, manifold] : manifolds.blocks()) {
    const bool constant = indices_[start] == kConstant;
    for (int64_t j = start; j < start + manifold.size; ++j) {
      Require(
          constant ? indices_[j] == kConstant : regularizer.Ignores(j), "x[", j,
          "] is on a manifold, where neither a bound nor a term of h can act");
    }
    if (indices_[start] >= 0) manifolds_.Set(indices_[start], manifold);
  }
}

Vector Unknowns::Take(const double* x) const {
  Vector unknowns = Vector::Zero(size());
  for (size_t k = 0; k < coordinates_.size(); ++k)
    unknowns.data()[k] = x[coordinates_[k]];
  return unknowns;
}

void Unknowns::Put(const double* unknowns, double* x) const {
  for (const int64_t coordinate : coordinates_) x[coordinate] = *unknowns++;
}

void Unknowns::PutConstants(double* x) const {
  for (const auto& [coordinate, value] : constants_) x[coordinate] = value;
}

}  // namespace proxmesh::internal
