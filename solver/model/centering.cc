#include "solver/model/centering.h"

namespace proxmesh::internal {

void Centering::Find(const Point& point, const Regularizer& regularizer) {
  const bool diagonal = point.curvature.cols() == 1;
  intercept_ = -1;
  for (Eigen::Index j = point.x.size() - 1; j >= 0; --j) {
    if (point.means[j] != 0 && point.curvature(j, diagonal ? 0 : j) == 0 &&
        regularizer.Ignores(j)) {
      intercept_ = j;
      shifts_ = point.means / point.means[j];
      shifts_[j] = 0;
      return;
    }
  }
}

void Centering::CenterGradient(Vector& gradient) const {
  if (intercept_ >= 0) gradient -= double{gradient[intercept_]} * shifts_;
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
    }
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
}

}  // namespace proxmesh::internal
