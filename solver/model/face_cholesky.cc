#include "solver/model/face_cholesky.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

// Past this share of changed coordinates, a new factor is quicker, on the dense
// tables of the benchmark.
constexpr double kMostChangedShare = 0.2;

using InPlaceCholesky = Eigen::LLT<Eigen::Ref<Matrix>>;

}  // namespace

FaceCholesky::FaceCholesky(int64_t n)
    : factor_(n, n),
      shifts_(Vector::Constant(n, kAbsent)),
      places_(n),
      work_(n) {
  order_.reserve(n);
}

void FaceCholesky::Clear() {
  for (const int64_t j : order_) shifts_[j] = kAbsent;
  order_.clear();
}

bool FaceCholesky::IsPositiveDefinite(const Matrix& matrix) {
  Clear();
  factor_ = matrix;
  return InPlaceCholesky(factor_).info() == Eigen::Success;
}

bool FaceCholesky::Solve(const Matrix& matrix,
                         const std::vector<int64_t>& chosen,
                         const Vector& shift, Vector& rhs) {
  if (!Follow(matrix, chosen, shift) && !Factor(matrix, chosen, shift)) {
    Clear();
    return false;
  }
  auto solution = work_.head(size());
  for (int64_t k = 0; k < size(); ++k) solution[k] = rhs[places_[order_[k]]];
  const auto corner = factor_.topLeftCorner(size(), size());
  corner.triangularView<Eigen::Lower>().solveInPlace(solution);
  corner.transpose().triangularView<Eigen::Upper>().solveInPlace(solution);
  for (int64_t k = 0; k < size(); ++k) rhs[places_[order_[k]]] = solution[k];
  return true;
}

// Returns whether updates have made the factor that of `chosen`.
bool FaceCholesky::Follow(const Matrix& matrix,
                          const std::vector<int64_t>& chosen,
                          const Vector& shift) {
  const auto count = static_cast<int64_t>(chosen.size());
  for (const int64_t j : order_) places_[j] = -1;
  int64_t kept = 0;
  for (int64_t k = 0; k < count; ++k) {
    places_[chosen[k]] = k;
    if (shifts_[chosen[k]] == shift[k]) ++kept;
  }
  const int64_t changes = (size() - kept) + (count - kept);
  if (static_cast<double>(changes) >
      kMostChangedShare * static_cast<double>(count))
    return false;
  for (int64_t position = size() - 1; position >= 0; --position) {
    const int64_t j = order_[position];
    if (places_[j] < 0 || shifts_[j] != shift[places_[j]]) Remove(position);
  }
  for (int64_t k = 0; k < count; ++k) {
    if (std::isnan(shifts_[chosen[k]]) &&
        !Append(matrix, chosen[k], shift[k])) {
      return false;
    }
  }
  return true;
}

bool FaceCholesky::Factor(const Matrix& matrix,
                          const std::vector<int64_t>& chosen,
                          const Vector& shift) {
  Clear();
  order_ = chosen;
  for (int64_t j = 0; j < size(); ++j) {
    for (int64_t i = j; i < size(); ++i) {
      factor_(i, j) = matrix(chosen[i], chosen[j]);
    }
    factor_(j, j) += shifts_[chosen[j]] = shift[j];
  }
  Eigen::Ref<Matrix> corner = factor_.topLeftCorner(size(), size());
  return InPlaceCholesky(corner).info() == Eigen::Success;
}

// Without its row, L has one column too many. Rotations fold that column into
// the later ones, each of which then moves up and left.
void FaceCholesky::Remove(int64_t position) {
  const int64_t last = size() - 1;
  work_.head(size()) = factor_.col(position).head(size());
  for (int64_t j = 0; j < position; ++j) {
    double* column = factor_.col(j).data();
    std::copy(column + position + 1, column + size(), column + position);
  }
  for (int64_t j = position + 1; j <= last; ++j) {
    const double length = std::hypot(factor_(j, j), work_[j]);
    const double cosine = factor_(j, j) / length;
    const double sine = work_[j] / length;
    const auto column = factor_.col(j).segment(j, size() - j);
    auto folded = work_.segment(j, size() - j);
    factor_.col(j - 1).segment(j - 1, size() - j) =
        cosine * column + sine * folded;
    folded = cosine * folded - sine * column;
  }
  shifts_[order_[position]] = kAbsent;
  order_.erase(order_.begin() + position);
}

bool FaceCholesky::Append(const Matrix& matrix, int64_t coordinate,
                          double shift) {
  const int64_t k = size();
  auto row = work_.head(k);
  for (int64_t i = 0; i < k; ++i) row[i] = matrix(order_[i], coordinate);
  factor_.topLeftCorner(k, k).triangularView<Eigen::Lower>().solveInPlace(row);
  const double pivot =
      matrix(coordinate, coordinate) + shift - row.squaredNorm();
  if (!(pivot > 0)) return false;
  factor_.row(k).head(k) = row;
  factor_(k, k) = std::sqrt(pivot);
  shifts_[coordinate] = shift;
  order_.push_back(coordinate);
  return true;
}

}  // namespace proxmesh::internal
