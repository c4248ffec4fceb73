// Self-scaled BFGS:
//
//   B <- t (B - B s s'B / s'Bs) + y y' / s'y,   t^2 = min(1, s'y / s'Bs).
//
// BFGS is slow to unlearn a curvature that is too large, which t hastens. One
// step is weak evidence for all directions, so t goes half of the way.
#include <algorithm>
#include <cmath>

#include "solver/model/quasi_newton.h"

namespace proxmesh::internal {
namespace {

class DenseBfgs : public QuasiNewton {
 public:
  explicit DenseBfgs(int64_t n) : model_(n), removed_(n), added_(n) {}

  Quadratic& matrix() override { return model_; }

  void Reset(const Eigen::Ref<const Matrix>& start) override {
    if (start.cols() > 1) {
      model_.matrix() = start;
    } else {
      model_.matrix().setZero();
      model_.matrix().diagonal() = start;
    }
  }

  void ScaleCoordinates(const Vector& roots) override {
    for (Eigen::Index j = 0; j < roots.size(); ++j) {
      model_.matrix().col(j).array() *= roots.array() * roots[j];
    }
  }

  void Scale(double factor) override { model_.matrix() *= factor; }

  void Update(const Vector& s, const Vector& y) override {
    model_.Multiply(s, removed_);
    const double modeled = s.dot(removed_);
    const double measured = s.dot(y);
    if (!(modeled > 0)) return;
    const double scale = std::sqrt(std::min(1.0, measured / modeled));
    // Products of equal factors keep B exactly symmetric.
    removed_ /= std::sqrt(modeled);
    added_ = y / std::sqrt(measured);
    for (Eigen::Index j = 0; j < s.size(); ++j) {
      auto column = model_.matrix().col(j);
      column = scale * (column - removed_[j] * removed_) + added_[j] * added_;
    }
  }

  void Visit(Archive& archive) override {
    archive.Array("bfgs.matrix", model_.matrix());
  }

 private:
  DenseQuadratic model_;
  Vector removed_;
  Vector added_;
};

}  // namespace

std::unique_ptr<QuasiNewton> MakeDenseBfgs(int64_t n) {
  return std::make_unique<DenseBfgs>(n);
}

}  // namespace proxmesh::internal
