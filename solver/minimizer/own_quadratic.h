#ifndef PROXMESH_SOLVER_MINIMIZER_OWN_QUADRATIC_H_
#define PROXMESH_SOLVER_MINIMIZER_OWN_QUADRATIC_H_

#include <cstdint>
#include <vector>

#include "solver/model/quadratic.h"
#include "solver/sparse/cholesky.h"

namespace proxmesh::internal {

// An agent's matrix plus diag(added), on the blocks that it eliminates.
class OwnQuadratic : public Quadratic {
 public:
  OwnQuadratic(const BlockPattern& pattern, const Vector& entries,
               const Vector& added, SparseCholesky& cholesky)
      : pattern_(pattern),
        entries_(entries),
        added_(added),
        cholesky_(cholesky) {}

  bool dense() const override { return false; }
  bool exact() const override { return true; }

  void Multiply(const Vector& v, Vector& product) override {
    product = added_.cwiseProduct(v);
    pattern_.AddProduct(entries_.data(), 1, v.data(), product.data());
  }

  double Curvature(const Vector& v) override {
    Vector product;
    Multiply(v, product);
    return v.dot(product);
  }

  void Diagonal(Vector& diagonal) const override {
    diagonal = added_;
    pattern_.AddDiagonal(entries_.data(), diagonal.data());
    diagonal = (diagonal.array() > 0).select(diagonal, 1);
  }

  bool SolveOn(const std::vector<int64_t>& chosen, const Vector& shift,
               Vector& rhs) override {
    const auto count = static_cast<int64_t>(chosen.size());
    Vector work = Vector::Constant(added_.size(), kInfinity);
    work(chosen) = added_(chosen) + shift.head(count);
    if (!cholesky_.Factor(entries_.data(), work.data())) return false;
    work.setZero()(chosen) = rhs.head(count);
    cholesky_.Forward(work.data());
    // The shared blocks stay where they are.
    rhs.head(count) = work(chosen);
    work.setZero()(chosen) = rhs.head(count);
    cholesky_.Backward(work.data());
    rhs.head(count) = work(chosen);
    return true;
  }

 private:
  const BlockPattern& pattern_;
  const Vector& entries_;
  const Vector& added_;
  SparseCholesky& cholesky_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_OWN_QUADRATIC_H_
