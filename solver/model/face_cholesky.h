// The Cholesky factor of B + diag(shift) on some coordinates. An active-set
// method frees or fixes a few at a time, and each such change takes k^2 work
// here, where a new factor of k coordinates takes k^3 / 6.
#ifndef PROXMESH_SOLVER_MODEL_FACE_CHOLESKY_H_
#define PROXMESH_SOLVER_MODEL_FACE_CHOLESKY_H_

#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"

namespace proxmesh::internal {

class FaceCholesky {
 public:
  explicit FaceCholesky(int64_t n);

  // Must follow any change of B.
  void Clear();
  // As Quadratic::SolveOn.
  bool Solve(const Matrix& matrix, const std::vector<int64_t>& chosen,
             const Vector& shift, Vector& rhs);
  bool IsPositiveDefinite(const Matrix& matrix);

 private:
  bool Follow(const Matrix& matrix, const std::vector<int64_t>& chosen,
              const Vector& shift);
  bool Factor(const Matrix& matrix, const std::vector<int64_t>& chosen,
              const Vector& shift);
  void Remove(int64_t position);
  bool Append(const Matrix& matrix, int64_t coordinate, double shift);
  int64_t size() const { return static_cast<int64_t>(order_.size()); }

  Matrix factor_;               // L, in the top left corner.
  std::vector<int64_t> order_;  // The coordinate of each of its rows.
  // By coordinate: the shift in the factor, or NaN; the place in `chosen`.
  Vector shifts_;
  std::vector<int64_t> places_;
  Vector work_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_FACE_CHOLESKY_H_
