// Limited-memory BFGS in the compact form of Byrd, Nocedal and Schnabel (1994):
//
//   B = D - W M^-1 W',   W = [D S, Y],   M = [S'D S, L; L', -diag(S'Y)],
//
// where L holds s_i'y_j for i newer than j. The diagonal D is learned too, as
// by Gilbert and Lemarechal (1989), so that the coordinates need not share a
// scale.
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "solver/model/quasi_newton.h"

namespace proxmesh::internal {
namespace {

class LimitedBfgs : public QuasiNewton, private Quadratic {
 public:
  LimitedBfgs(int64_t n, int64_t history)
      : k_(history),
        diagonal_(Vector::Ones(n)),
        pairs_(Matrix::Zero(2 * k_, n)),
        middle_(Matrix::Identity(2 * k_, 2 * k_)),
        reduced_(2 * k_, 2 * k_),
        chunk_(2 * k_, kChunk),
        middle_lu_(middle_),
        reduced_lu_(2 * k_),
        projection_(2 * k_),
        coefficients_(2 * k_) {}

  Quadratic& matrix() override { return *this; }

  void Reset(const Eigen::Ref<const Matrix>& diagonal) override {
    if (count_ > 0) pairs_.setZero();
    count_ = 0;
    diagonal_ = diagonal;
    middle_.setIdentity();  // An unused slot is zero in W.
    middle_lu_.compute(middle_);
  }

  void Scale(double factor) override {
    diagonal_ *= factor;
    pairs_ *= factor;
    middle_ *= factor;
    middle_lu_.compute(middle_);
  }

  void ScaleCoordinates(const Vector& roots) override {
    diagonal_.array() *= roots.array().square();
    pairs_.array().rowwise() *= roots.array().transpose();
  }

  void Update(const Vector& s, const Vector& y) override {
    const int64_t slot = count_++ % k_;
    const double measured = s.dot(y);
    // D is scaled to fit the pair, and then takes BFGS's update of its
    // diagonal.
    const double span = s.cwiseAbs2().dot(diagonal_);
    const double fit = std::sqrt(y.cwiseAbs2().cwiseQuotient(diagonal_).sum()) /
                       std::sqrt(span);
    const double modeled = fit * span;
    // Scaling a pair leaves B as it is, and keeps M well conditioned.
    const double unit = 1 / std::sqrt(measured);
    auto gram = middle_.topLeftCorner(k_, k_);
    gram.setZero();
    projection_.setZero();
    int64_t filled = 0;
    for (Eigen::Index j = 0; j < s.size(); ++j) {
      const double fitted = fit * diagonal_[j];
      const double kept =
          std::max(1 - fitted * s[j] * s[j] / modeled, kEpsilon);
      const double updated = std::clamp(fitted * kept + y[j] * y[j] / measured,
                                        kLeastCurvature, 1 / kLeastCurvature);
      auto column = pairs_.col(j);
      column.head(k_) *= updated / diagonal_[j];
      diagonal_[j] = updated;
      column[slot] = unit * updated * s[j];
      column[k_ + slot] = unit * y[j];
      if (s[j] != 0) projection_ += unit * s[j] * column;
      if (!column.head(k_).isZero(0)) {
        chunk_.col(filled++).head(k_) = column.head(k_) / std::sqrt(updated);
      }
      if (filled == kChunk || j + 1 == s.size()) {
        const auto rows = chunk_.topLeftCorner(k_, filled);
        gram.noalias() += rows * rows.transpose();
        filled = 0;
      }
    }
    for (int64_t i = count_; i < k_; ++i) middle_(i, i) = 1;
    middle_.row(k_ + slot).setZero();
    middle_.col(k_ + slot).setZero();
    projection_[k_ + slot] = 0;
    middle_.row(slot).tail(k_) = projection_.tail(k_);
    middle_.col(slot).tail(k_) = projection_.tail(k_);
    middle_(k_ + slot, k_ + slot) = -1;
    middle_lu_.compute(middle_);
  }

  void Visit(Archive& archive) override {
    archive.Integer("lbfgs.count", count_);
    archive.Array("lbfgs.diagonal", diagonal_);
    archive.Array("lbfgs.pairs", pairs_);
    archive.Array("lbfgs.middle", middle_);
    if (archive.loading()) middle_lu_.compute(middle_);
  }

 private:
  static constexpr int64_t kChunk = 64;

  bool dense() const override { return false; }

  void Multiply(const Vector& v, Vector& product) override {
    Project(v);
    product = diagonal_.cwiseProduct(v);
    product.noalias() -= pairs_.transpose() * coefficients_;
  }

  double Curvature(const Vector& v) override {
    Project(v);
    return diagonal_.dot(v.cwiseAbs2()) - projection_.dot(coefficients_);
  }

  void Diagonal(Vector& diagonal) const override { diagonal = diagonal_; }

  // By Woodbury, with E = D + diag(shift):
  // u = E^-1 (r + W (M - W'E^-1 W)^-1 W'E^-1 r).
  bool SolveOn(const std::vector<int64_t>& chosen, const Vector& shift,
               Vector& rhs) override {
    const auto size = static_cast<int64_t>(chosen.size());
    reduced_ = middle_;
    projection_.setZero();
    for (int64_t first = 0; first < size; first += kChunk) {
      const int64_t count = std::min(kChunk, size - first);
      for (int64_t i = first; i < first + count; ++i) {
        const double inverse = 1 / (diagonal_[chosen[i]] + shift[i]);
        chunk_.col(i - first) = std::sqrt(inverse) * pairs_.col(chosen[i]);
        projection_ += inverse * rhs[i] * pairs_.col(chosen[i]);
      }
      reduced_.noalias() -=
          chunk_.leftCols(count) * chunk_.leftCols(count).transpose();
    }
    coefficients_ = reduced_lu_.compute(reduced_).solve(projection_);
    for (int64_t i = 0; i < size; ++i) {
      rhs[i] = (rhs[i] + pairs_.col(chosen[i]).dot(coefficients_)) /
               (diagonal_[chosen[i]] + shift[i]);
    }
    return coefficients_.allFinite();
  }

  // projection = W'v and coefficients = M^-1 W'v.
  void Project(const Vector& v) {
    MultiplySkippingZeros(pairs_, v, projection_);
    coefficients_ = middle_lu_.solve(projection_);
  }

  int64_t k_;
  int64_t count_ = 0;  // Pairs so far; the newest overwrites the oldest.
  Vector diagonal_;    // D
  Matrix pairs_;       // W', so that one coordinate's entries are adjacent.
  Matrix middle_;      // M
  Matrix reduced_;
  Matrix chunk_;
  Eigen::PartialPivLU<Matrix> middle_lu_;
  Eigen::PartialPivLU<Matrix> reduced_lu_;
  Vector projection_;
  Vector coefficients_;
};

}  // namespace

std::unique_ptr<QuasiNewton> MakeLimitedBfgs(int64_t n, int64_t history) {
  return std::make_unique<LimitedBfgs>(n, history);
}

}  // namespace proxmesh::internal
