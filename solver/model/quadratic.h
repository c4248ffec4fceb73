// The symmetric positive definite matrix B of a Newton model.
#ifndef PROXMESH_SOLVER_MODEL_QUADRATIC_H_
#define PROXMESH_SOLVER_MODEL_QUADRATIC_H_

#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"

namespace proxmesh::internal {

class Quadratic {
 public:
  virtual ~Quadratic() = default;

  // A dense matrix is small, and its model is worth minimizing exactly.
  virtual bool dense() const = 0;
  // product = B v
  virtual void Multiply(const Vector& v, Vector& product) = 0;
  // v'Bv
  virtual double Curvature(const Vector& v) = 0;
  // The diagonal, or a positive stand-in of its size.
  virtual void Diagonal(Vector& diagonal) const = 0;
  // Solves (B + diag(shift)) u = rhs on the chosen coordinates, in place. Entry
  // k of `shift` and `rhs` belongs to chosen[k]. False if it is singular.
  virtual bool SolveOn(const std::vector<int64_t>& chosen, const Vector& shift,
                       Vector& rhs) = 0;
};

class DenseQuadratic : public Quadratic {
 public:
  explicit DenseQuadratic(int64_t n)
      : matrix_(Matrix::Identity(n, n)), factor_(n, n), product_(n) {}

  Matrix& matrix() { return matrix_; }
  bool IsPositiveDefinite();

  bool dense() const override { return true; }
  void Multiply(const Vector& v, Vector& product) override;
  double Curvature(const Vector& v) override;
  void Diagonal(Vector& diagonal) const override {
    diagonal = matrix_.diagonal();
  }
  bool SolveOn(const std::vector<int64_t>& chosen, const Vector& shift,
               Vector& rhs) override;

 private:
  Matrix matrix_;
  Matrix factor_;
  Vector product_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_QUADRATIC_H_
