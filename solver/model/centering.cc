#include "solver/model/centering.h"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "support/limits.h"

namespace proxmesh::internal {

void Centering::Find(const Point& point, const Regularizer& regularizer) {
  const bool diagonal = point.curvature.cols() == 1;
  units_ = diagonal ? Vector(point.curvature) : point.curvature.diagonal();
  const Vector noise =
      std::abs(point.weight) * (kColumnRounding * point.means).cwiseAbs2();
  kept_ = (point.means.array() == 0 || units_.array().abs() > noise.array())
              .cast<double>();
  for (intercept_ = point.x.size() - 1; intercept_ >= 0; --intercept_) {
    if (kept_[intercept_] == 0 && regularizer.Ignores(intercept_)) break;
  }
  if (intercept_ < 0) return;
  shifts_ = point.means / point.means[intercept_];
  shifts_[intercept_] = 0;
  noisy_.resize(point.x.size(), 0);
  if (!diagonal) FindNoisyDirections(point, noise);
  kept_[intercept_] = 1;
}

// They are the negative eigenvectors of the scatter less the noise. Noise below
// the rounding of the scatter itself is left to the ridge.
void Centering::FindNoisyDirections(const Point& point, const Vector& noise) {
  const Vector scales = (kept_.array() * units_.array() > 0)
                            .select(units_, kInfinity)
                            .cwiseSqrt()
                            .cwiseInverse();
  const Vector shares = noise.cwiseProduct(scales.cwiseAbs2());
  if (shares.maxCoeff() <= kLeastRidge) return;
  Matrix excess = scales.asDiagonal() * point.curvature * scales.asDiagonal();
  excess.diagonal() -= shares;
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(excess);
  noisy_ = scales.asDiagonal() *
           eigen.eigenvectors().leftCols(
               (eigen.eigenvalues().array() < -kLeastRidge).count());
}

void Centering::CenterGradient(Vector& gradient) const {
  if (intercept_ < 0) return;
  gradient =
      kept_.cwiseProduct(gradient - double{gradient[intercept_]} * shifts_);
  for (const auto& v : noisy_.colwise())
    gradient -= v.dot(gradient) * units_.cwiseProduct(v);
}

void Centering::CenterStep(Vector& step) const {
  if (intercept_ >= 0) step[intercept_] += shifts_.dot(step);
}

void Centering::Uncenter(const Vector& x, Vector& end) const {
  if (intercept_ >= 0) end[intercept_] -= shifts_.dot(end - x);
}

void Centering::Curvature(const Point& point, Matrix& curvature) const {
  const auto mean = [&](Eigen::Index j) {
    return point.means[j] -
           (intercept_ >= 0 ? point.means[intercept_] * shifts_[j] : 0);
  };
  curvature = point.curvature;
  const bool diagonal = curvature.cols() == 1;
  for (Eigen::Index j = 0; j < curvature.cols(); ++j) {
    for (Eigen::Index i = 0; i < curvature.rows(); ++i) {
      curvature(i, j) += point.weight * (mean(i) * mean(diagonal ? i : j));
      if (intercept_ >= 0)
        curvature(i, j) *= kept_[i] * kept_[diagonal ? i : j];
    }
  }
  // Without a slope any curvature will do, and a usual one keeps B definite.
  for (const auto& v : noisy_.colwise()) {
    const Vector pull = units_.cwiseProduct(v);
    curvature.noalias() += pull * pull.transpose();
  }
}

double Centering::Spread(const Vector& diagonal, const Vector& x) const {
  const double spread = diagonal.dot(x.cwiseAbs2());
  if (intercept_ < 0) return spread;
  return spread + diagonal[intercept_] * shifts_.cwiseProduct(x).squaredNorm();
}

void Centering::Visit(Archive& archive, int64_t n) {
  if (!archive.Has("centering.intercept")) return;
  archive.Integer("centering.intercept", intercept_, n - 1, -1);
  if (intercept_ < 0) return;
  shifts_.resize(n);
  archive.Array("centering.shifts", shifts_);
  if (archive.loading()) kept_ = units_ = Vector::Ones(n);
  if (!archive.Has("centering.kept")) return;
  archive.Array("centering.kept", kept_);
  archive.Array("centering.units", units_);
  int64_t count = noisy_.cols();
  archive.Integer("centering.num_noisy", count,
                  n <= kMaxCurvatureDimension ? n : 0);
  noisy_.resize(n, count);
  archive.Array("centering.noisy", noisy_);
}

}  // namespace proxmesh::internal
