#include "solver/model/damped_matrix.h"

#include <optional>
#include <utility>

#include "solver/sparse/cholesky.h"

namespace proxmesh::internal {
namespace {

// Where a factor fills in so much that it costs as many as this many products,
// conjugate gradients get that many first. Its multiplications are the faster.
// The test SolvesAProblemWhoseFactorFillsIn has such a matrix.
constexpr double kLeastIterations = 300;
constexpr double kFactorSpeedUp = 20;
constexpr double kResidualShare = 1e-10;

class DampedDense : public DampedMatrix {
 public:
  explicit DampedDense(int64_t n) : model_(n) {}

  Quadratic& matrix() override { return model_; }
  void Set(const Point& point, const Vector& added) override {
    model_.matrix() = point.curvature;
    model_.matrix().diagonal() += added;
  }
  bool IsPositiveDefinite() override { return model_.IsPositiveDefinite(); }

 private:
  DenseQuadratic model_;
};

class DampedSparse : public DampedMatrix, private Quadratic {
 public:
  explicit DampedSparse(int64_t n)
      : added_(n), wanted_(n), factored_(n), work_(n) {}

  Quadratic& matrix() override { return *this; }

  void Set(const Point& point, const Vector& added) override {
    if (!cholesky_ || !(pattern_ == point.pattern)) {
      cholesky_.reset();
      pattern_ = point.pattern;
      cholesky_.emplace(pattern_, std::vector<bool>(pattern_.num_blocks()));
    }
    point_ = &point;
    added_ = added;
    has_factor_ = false;
  }

  bool IsPositiveDefinite() override {
    wanted_ = added_;
    work_ = point_->gradient;
    return SolveIteratively() || Factor();
  }

 private:
  bool dense() const override { return false; }
  bool exact() const override { return true; }

  void Multiply(const Vector& v, Vector& product) override {
    product = added_.cwiseProduct(v);
    point_->AddCurvatureProduct(1, v, product);
  }

  double Curvature(const Vector& v) override {
    Multiply(v, work_);
    return v.dot(work_);
  }

  void Diagonal(Vector& diagonal) const override {
    point_->CurvatureDiagonal(diagonal);
    diagonal += added_;
  }

  bool SolveOn(const std::vector<int64_t>& chosen, const Vector& shift,
               Vector& rhs) override {
    const auto count = static_cast<int64_t>(chosen.size());
    wanted_.setConstant(kInfinity);
    work_.setZero();
    for (int64_t k = 0; k < count; ++k) {
      wanted_[chosen[k]] = added_[chosen[k]] + shift[k];
      work_[chosen[k]] = rhs[k];
    }
    if (!SolveIteratively()) {
      if (!Factor()) return false;
      cholesky_->Forward(work_.data());
      cholesky_->Backward(work_.data());
    }
    for (int64_t k = 0; k < count; ++k) rhs[k] = work_[chosen[k]];
    return true;
  }

  // Solves for work_ in place, or leaves it alone and returns false.
  bool SolveIteratively() {
    const double iterations =
        cholesky_->work() / kFactorSpeedUp /
        static_cast<double>(2 * point_->entries.size() + 10 * work_.size());
    if (iterations < kLeastIterations || (has_factor_ && factored_ == wanted_))
      return false;
    Vector inverse(work_.size());  // Of the diagonal, and 0 where one is held.
    point_->CurvatureDiagonal(inverse);
    inverse = (inverse + wanted_).cwiseInverse();
    if (!(inverse.minCoeff() >= 0)) return false;
    const Vector added = (inverse.array() > 0).select(wanted_, 0);
    Vector solution = Vector::Zero(work_.size());
    Vector residual = work_;
    Vector direction = inverse.cwiseProduct(residual);
    Vector product;
    double squared = residual.dot(direction);
    const double target = kResidualShare * kResidualShare * squared;
    for (int64_t k = 0; !(squared <= target); ++k) {
      product = added.cwiseProduct(direction);
      point_->AddCurvatureProduct(1, direction, product);
      const double length = squared / direction.dot(product);
      if (!(length > 0) || static_cast<double>(k) >= iterations) return false;
      solution += length * direction;
      residual -= length * product;
      const double before =
          std::exchange(squared, residual.cwiseAbs2().dot(inverse));
      direction = inverse.cwiseProduct(residual) + squared / before * direction;
    }
    work_ = solution;
    return true;
  }

  bool Factor() {
    if (!has_factor_ || factored_ != wanted_) {
      factored_ = wanted_;
      has_factor_ = cholesky_->Factor(point_->entries.data(), factored_.data());
    }
    return has_factor_;
  }

  const Point* point_ = nullptr;
  BlockPattern pattern_;
  std::optional<SparseCholesky> cholesky_;
  bool has_factor_ = false;
  // Diagonals: the damping, and with it the shifts of a solve and of the
  // factor.
  Vector added_;
  Vector wanted_;
  Vector factored_;
  Vector work_;
};

}  // namespace

std::unique_ptr<DampedMatrix> MakeDampedMatrix(int64_t n, bool dense) {
  if (dense) return std::make_unique<DampedDense>(n);
  return std::make_unique<DampedSparse>(n);
}

}  // namespace proxmesh::internal
