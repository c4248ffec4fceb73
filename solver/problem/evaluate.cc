#include "solver/problem/evaluate.h"

#include <algorithm>
#include <cmath>

#include "solver/base/vectors.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

// Past this, a square overflows.
constexpr double kOverflowingSize = 1e150;
// A NaN at a point this far out comes from the step, not from the loss.
constexpr double kDivergedSize = 1e30;

// NaN or infinite if any entry is.
double TotalSize(const double* data, int64_t count) {
  return ConstVectorView(data, count).cwiseAbs().sum();
}

double LowerTriangleSize(const double* matrix, int64_t n) {
  double size = 0;
  for (int64_t j = 0; j < n; ++j) size += TotalSize(matrix + j * n + j, n - j);
  return size;
}

}  // namespace

bool EvaluateLoss(const Loss& loss, int32_t agent, int64_t n, const double* x,
                  Retreat retreat, double* value, double* gradient,
                  double* matrix) {
  if (value != nullptr) *value = kAbsent;  // In case the callback forgets it.
  if (matrix != nullptr) std::fill_n(matrix, n * n, 0.0);
  const bool inside =
      (matrix != nullptr ? loss.curvature(agent, x, value, gradient, matrix)
                         : loss.evaluate(agent, x, value, gradient)) &&
      (value == nullptr || *value != kInfinity);
  const char* part = "value";
  double size = value != nullptr && !std::isfinite(*value) ? *value : 0;
  if (inside && size == 0) {
    part = "gradient";
    size = TotalSize(gradient, n);
    if (matrix != nullptr && size < kOverflowingSize) {
      part = "curvature";
      size = std::sqrt(LowerTriangleSize(matrix, n));
    }
    if (size < kOverflowingSize) return true;
  }

  const bool diverged = !(TotalSize(x, n) < kDivergedSize);
  if (inside && (std::isnan(size) || size < 0) && !diverged) {
    Fail(Status::kNotFinite, "the ", part, " of agent ", agent, "'s loss is ",
         size < 0 ? "minus infinity" : "NaN");
  }
  if (retreat == Retreat::kImpossible) {
    if (!inside && !diverged) {
      Fail(Status::kDomain, "the point is outside the domain of agent ", agent,
           "'s loss, and there is no going back from a start or a given step");
    }
    Fail(Status::kNotFinite, "the ", part, " of agent ", agent,
         "'s loss overflows", diverged ? "; the step is too long" : "");
  }
  if (value != nullptr) *value = 0;
  std::fill_n(gradient, n, 0.0);
  if (matrix != nullptr) std::fill_n(matrix, n * n, 0.0);
  return false;
}

void EvaluateScatter(const Loss& loss, int32_t agent, int64_t n,
                     ScatterForm form, const double* x, double* weight,
                     double* means, double* scatter) {
  const bool diagonal = form == ScatterForm::kDiagonal;
  *weight = 0;
  std::fill_n(means, n, 0.0);
  std::fill_n(scatter, diagonal ? n : n * n, 0.0);
  loss.scatter(agent, form, x, weight, means, scatter);
  const double size = std::abs(*weight) + TotalSize(means, n) +
                      std::sqrt(diagonal ? TotalSize(scatter, n)
                                         : LowerTriangleSize(scatter, n));
  if (!(size < kOverflowingSize)) {
    Fail(Status::kNotFinite, "the curvature of agent ", agent, "'s loss ",
         std::isnan(size) ? "is NaN" : "overflows");
  }
}

}  // namespace proxmesh::internal
