#include "solver/model/alternating_directions.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

constexpr int kMostIterations = 2000;
// Of each residual, relative to the step.
constexpr double kAccuracy = 1e-4;
// A new rho costs a factorization, so it must differ by this factor, and is
// considered ever more seldom.
constexpr double kLeastRhoChange = 3;
constexpr double kMostRhoChange = 1e3;
constexpr int kFirstRhoReview = 5;

}  // namespace

AlternatingDirections::AlternatingDirections(Regularizer& regularizer,
                                             int64_t n)
    : regularizer_(regularizer), touched_(n) {
  for (int64_t j = 0; j < n; ++j) {
    all_.push_back(j);
    touched_[j] = regularizer.Ignores(j) ? 0 : 1;
    if (touched_[j] == 0) rest_.push_back(j);
  }
}

bool AlternatingDirections::Minimize(Quadratic& matrix, const Vector& x,
                                     const Vector& gradient, Vector& z) {
  z = x;
  const bool accurate = Iterate(matrix, x, gradient, z);
  const double penalty = regularizer_.Value(x.data());
  const auto descends = [&] {
    const Vector step = z - x;
    return gradient.dot(step) + matrix.Curvature(step) / 2 +
               (regularizer_.Value(z.data()) - penalty) <=
           4 * kEpsilon *
               (std::abs(penalty) + gradient.cwiseAbs().dot(x.cwiseAbs()));
  };
  if (FitTheRest(matrix, x, gradient, z) && descends()) return accurate;
  z = x;
  if (!FitTheRest(matrix, x, gradient, z)) z = x;
  return false;
}

bool AlternatingDirections::Iterate(Quadratic& matrix, const Vector& x,
                                    const Vector& gradient, Vector& z) {
  Vector work(x.size());
  matrix.Diagonal(work);
  double rho =
      std::exp(touched_.dot(work.array().log().matrix()) / touched_.sum());
  Vector y = -touched_.cwiseProduct(gradient);  // Right, if x is the minimizer.
  Vector step, before;
  for (int k = 1, review = kFirstRhoReview; k <= kMostIterations; ++k) {
    step = rho * touched_.cwiseProduct(z - x) - y - gradient;
    if (!matrix.SolveOn(all_, rho * touched_, step)) return false;
    work = x + step + y / rho;
    before = z;
    regularizer_.Prox(1 / rho, work.data(), z.data());
    const double rounding = 4 * kEpsilon * touched_.cwiseProduct(work).norm();
    work = touched_.cwiseProduct(x + step - z);
    y += rho * work;

    // Each residual, as a multiple of what would do.
    const double primal =
        work.norm() /
        (kAccuracy * touched_.cwiseProduct(step).norm() + rounding);
    const double dual =
        touched_.cwiseProduct(z - before).norm() /
        (kAccuracy * touched_.cwiseProduct(y + gradient).norm() / rho +
         rounding);
    if (!(primal > 1 || dual > 1)) return true;
    if (k < review) continue;
    review += std::max(kFirstRhoReview, review / 2);
    const double change = std::clamp(std::sqrt(primal / dual),
                                     1 / kMostRhoChange, kMostRhoChange);
    if (std::max(change, 1 / change) > kLeastRhoChange) rho *= change;
  }
  return false;
}

// Minimizes over the coordinates that h leaves alone.
bool AlternatingDirections::FitTheRest(Quadratic& matrix, const Vector& x,
                                       const Vector& gradient, Vector& z) {
  if (rest_.empty()) return true;
  Vector slope(x.size());
  matrix.Multiply(touched_.cwiseProduct(z - x), slope);
  Vector step = -(slope + gradient)(rest_);
  if (!matrix.SolveOn(rest_, Vector::Zero(step.size()), step)) return false;
  z(rest_) = x(rest_) + step;
  return true;
}

}  // namespace proxmesh::internal
