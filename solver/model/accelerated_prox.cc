// Newton's subproblem for any convex h: accelerated prox-gradient steps (FISTA)
// with restarts. Newton steps between the runs finish what
// bad conditioning would make slow.
#include <algorithm>
#include <cmath>
#include <optional>

#include "solver/model/alternating_directions.h"
#include "solver/model/prox_newton_step.h"
#include "solver/model/subproblem.h"

namespace proxmesh::internal {
namespace {

class AcceleratedProx : public Subproblem {
 public:
  AcceleratedProx(Regularizer& regularizer, int64_t n, bool dense)
      : regularizer_(regularizer),
        newton_step_(regularizer, n, dense),
        best_(n),
        ahead_(n),
        next_(n),
        work_(n),
        product_(n) {}

  bool Minimize(Quadratic& matrix, const Vector& x, const Vector& gradient,
                Vector& z) override {
    if (matrix.exact() && !matrix.dense()) {
      if (!by_factor_) by_factor_.emplace(regularizer_, x.size());
      return by_factor_->Minimize(matrix, x, gradient, z);
    }
    matrix_ = &matrix;
    x_ = &x;
    gradient_ = &gradient;
    matrix.Diagonal(work_);
    lipschitz_ = work_.maxCoeff();
    // One step size cannot move coordinates whose curvatures differ this much.
    const bool resolved = work_.minCoeff() > 1e-14 * lipschitz_;
    ahead_.z = x;
    ahead_.slope = gradient;
    const double first_residual = StepFromAhead();
    std::swap(best_, next_);
    // A limited-memory model is too rough to be worth an exact solve.
    const bool solved = matrix.dense() ? Alternate(1e-9 * first_residual)
                                       : Accelerate(300, 0.02 * first_residual);
    if (!matrix.dense() && TryNewtonStep()) TryNewtonStep();
    z = best_.z;
    return solved && resolved;
  }

  // The gradient plus a subgradient of h, from a prox-gradient step. A step
  // between the extremes keeps the most digits in all coordinates.
  void Gains(Quadratic& matrix, const Vector& least, const Vector& x,
             const Vector& gradient, Vector& gains) override {
    matrix.Diagonal(work_);
    const double step =
        1 / (std::sqrt(work_.minCoeff()) * std::sqrt(work_.maxCoeff()));
    work_ = x - step * gradient;
    regularizer_.Prox(step, work_.data(), product_.data());
    gains = (gradient + (work_ - product_) / step)
                .cwiseAbs2()
                .cwiseQuotient(2 * least);
  }

 private:
  struct Iterate {
    explicit Iterate(int64_t n) : z(n), slope(n) {}
    Vector z;
    Vector slope;  // g + B(z - x)
  };

  bool Alternate(double target) {
    const auto n = static_cast<int64_t>(x_->size());
    const int64_t most = std::clamp<int64_t>(50'000'000 / (n * n), 500, 20'000);
    bool converged = false;
    for (int64_t run = 20 + n; !converged && run <= 2 * most + n; run *= 2) {
      converged = Accelerate(run, target);
      for (int i = 0; i < 8 && TryNewtonStep(); ++i) {
      }
      converged = converged || Accelerate(1, target);
    }
    return converged;
  }

  void SetSlope(Iterate& iterate) {
    work_ = iterate.z - *x_;
    matrix_->Multiply(work_, iterate.slope);
    iterate.slope += *gradient_;
  }

  // next = a prox-gradient step from ahead. Returns its length times L.
  double StepFromAhead() {
    for (int doublings = 0;; ++doublings, lipschitz_ *= 2) {
      work_ = ahead_.z - ahead_.slope / lipschitz_;
      regularizer_.Prox(1 / lipschitz_, work_.data(), next_.z.data());
      work_ = next_.z - ahead_.z;
      matrix_->Multiply(work_, product_);
      const double squared = work_.squaredNorm();
      if (work_.dot(product_) <= 1.001 * lipschitz_ * squared ||
          doublings == 60) {
        next_.slope = ahead_.slope + product_;
        return lipschitz_ * std::sqrt(squared);
      }
    }
  }

  // Returns whether the residual reached the target, or rounding.
  bool Accelerate(int64_t iterations, double target) {
    SetSlope(best_);
    ahead_ = best_;
    double momentum = 1;
    for (int64_t i = 0; i < iterations; ++i) {
      // Slopes are updated, and their errors would grow with the momentum.
      if (i % 16 == 15) {
        SetSlope(best_);
        SetSlope(ahead_);
      }
      const double residual = StepFromAhead();
      if ((ahead_.z - next_.z).dot(next_.z - best_.z) > 0) momentum = 1;
      const double grown = (1 + std::sqrt(1 + 4 * momentum * momentum)) / 2;
      const double push = (momentum - 1) / grown;
      momentum = grown;
      ahead_.z = next_.z + push * (next_.z - best_.z);
      ahead_.slope = next_.slope + push * (next_.slope - best_.slope);
      std::swap(best_, next_);
      if (!(residual > target + 4 * kEpsilon * lipschitz_ * best_.z.norm())) {
        return true;
      }
    }
    return false;
  }

  // Returns whether a full or shortened step lowered q.
  bool TryNewtonStep() {
    SetSlope(best_);
    const Vector& direction =
        newton_step_.At(*matrix_, best_.z, best_.slope, 1 / lipschitz_);
    if (!(direction.norm() < 1e100)) return false;
    const double penalty = regularizer_.Value(best_.z.data());
    for (const double length : {1.0, 0.5, 0.2, 0.05, 0.01, 0.001}) {
      ahead_.z = best_.z + length * direction;
      SetSlope(ahead_);
      StepFromAhead();
      const double change =
          (next_.z - best_.z).dot(next_.slope + best_.slope) / 2 +
          (regularizer_.Value(next_.z.data()) - penalty);
      const double rounding = 4 * kEpsilon * std::abs(penalty);
      if (change <= rounding) {
        std::swap(best_, next_);
        return change < -rounding;
      }
    }
    return false;
  }

  Regularizer& regularizer_;
  ProxNewtonStep newton_step_;
  std::optional<AlternatingDirections> by_factor_;
  Quadratic* matrix_ = nullptr;
  const Vector* x_ = nullptr;
  const Vector* gradient_ = nullptr;
  double lipschitz_ = 1;
  Iterate best_;
  Iterate ahead_;
  Iterate next_;
  Vector work_;
  Vector product_;
};

}  // namespace

std::unique_ptr<Subproblem> MakeAcceleratedProx(Regularizer& regularizer,
                                                int64_t n, bool dense) {
  return std::make_unique<AcceleratedProx>(regularizer, n, dense);
}

}  // namespace proxmesh::internal
