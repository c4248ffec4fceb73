// The coordinates of x that the minimizer works on, when the losses have sparse
// curvature. The others are constant, or are eliminated by the one agent that
// uses them, and cost nothing in a pass.
#ifndef PROXMESH_SOLVER_PROBLEM_UNKNOWNS_H_
#define PROXMESH_SOLVER_PROBLEM_UNKNOWNS_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "solver/base/vectors.h"
#include "solver/problem/manifolds.h"
#include "solver/prox/regularizer.h"

namespace proxmesh::internal {

class Unknowns {
 public:
  static constexpr int64_t kConstant = -1;
  static constexpr int64_t kEliminated = -2;

  // `eliminated` has a flag for each coordinate of x, or none.
  Unknowns(int64_t n, const Regularizer& regularizer,
           const Manifolds& manifolds, const std::vector<bool>& eliminated = {},
           bool keep_constants = false);

  int64_t dimension() const { return static_cast<int64_t>(indices_.size()); }
  // At least 1: a spare one stands in where there is none.
  int64_t size() const {
    return std::max<int64_t>(1, static_cast<int64_t>(coordinates_.size()));
  }
  // Of a coordinate of x among the unknowns, or one of the two constants.
  int64_t IndexOf(int64_t coordinate) const { return indices_[coordinate]; }
  // These two are on the unknowns.
  const Regularizer& regularizer() const { return regularizer_; }
  const Manifolds& manifolds() const { return manifolds_; }

  Vector Take(const double* x) const;
  void Put(const double* unknowns, double* x) const;
  void PutConstants(double* x) const;

 private:
  std::vector<int64_t> indices_;
  std::vector<int64_t> coordinates_;
  std::vector<std::pair<int64_t, double>> constants_;
  Regularizer regularizer_{1};
  Manifolds manifolds_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_UNKNOWNS_H_
