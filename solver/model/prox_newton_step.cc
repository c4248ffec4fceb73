#include "solver/model/prox_newton_step.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {

ProxNewtonStep::ProxNewtonStep(Regularizer& regularizer, int64_t n, bool dense)
    : regularizer_(regularizer),
      input_(n),
      output_(n),
      work_(n),
      direction_(n),
      residual_(n),
      jacobian_(dense ? n : 0, dense ? n : 0),
      system_(jacobian_.rows(), jacobian_.cols()),
      lu_(jacobian_.rows()) {
  support_.reserve(dense ? 0 : n);
}

const Vector& ProxNewtonStep::At(Quadratic& matrix, const Vector& z,
                                 const Vector& slope, double step) {
  input_ = z - step * slope;
  regularizer_.Prox(step, input_.data(), output_.data());
  residual_ = (output_ - input_) - step * slope;
  if (matrix.dense()) {
    SolveDense(matrix, step);
  } else {
    SolveOnSupport(matrix, step);
  }
  return direction_;
}

void ProxNewtonStep::SolveDense(Quadratic& matrix, double step) {
  Differentiate(step);
  // (I - J) + t J B, in that order, so that small curvatures survive.
  system_ = -jacobian_;
  system_.diagonal().array() += 1;
  for (Eigen::Index j = 0; j < input_.size(); ++j) {
    direction_ = Vector::Unit(input_.size(), j) * step;
    matrix.Multiply(direction_, work_);
    system_.col(j).noalias() += jacobian_ * work_;
  }
  direction_ = lu_.compute(system_).solve(residual_);
}

void ProxNewtonStep::SolveOnSupport(Quadratic& matrix, double step) {
  support_.clear();
  for (Eigen::Index j = 0; j < input_.size(); ++j) {
    if (output_[j] == 0) continue;
    work_[static_cast<int64_t>(support_.size())] = residual_[j] / step;
    support_.push_back(j);
  }
  direction_.setZero();
  if (!matrix.SolveOn(support_, direction_, work_)) return;
  for (size_t k = 0; k < support_.size(); ++k) {
    direction_[support_[k]] = work_[static_cast<int64_t>(k)];
  }
}

void ProxNewtonStep::Differentiate(double step) {
  const double least_size =
      std::max(1e-3 * output_.lpNorm<Eigen::Infinity>(), 1e-100);
  for (Eigen::Index j = 0; j < input_.size(); ++j) {
    const double original = input_[j];
    const double size = output_[j] == 0 && original != 0
                            ? std::abs(original)
                            : std::max(std::abs(original), least_size);
    input_[j] += std::copysign(1e-6 * size, original);
    regularizer_.Prox(step, input_.data(), work_.data());
    jacobian_.col(j) = (work_ - output_) / (input_[j] - original);
    input_[j] = original;
    // A prox that only shifts a coordinate has the derivative 1 exactly.
    if (std::abs(jacobian_(j, j) - 1) < 1e-9) jacobian_(j, j) = 1;
  }
}

}  // namespace proxmesh::internal
