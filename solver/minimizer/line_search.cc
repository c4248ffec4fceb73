// Proximal BFGS: minimize the model, then search along d for Armijo's decrease.
#include <algorithm>
#include <cmath>

#include "solver/minimizer/stepper.h"
#include "solver/model/quasi_newton.h"

namespace proxmesh::internal {
namespace {

class LineSearch : public Stepper {
 public:
  LineSearch(int64_t n, Regularizer& regularizer, const Settings& settings)
      : regularizer_(regularizer),
        bfgs_(n <= settings.dense_limit ? MakeDenseBfgs(n)
                                        : MakeLimitedBfgs(n, settings.history)),
        model_step_(regularizer, n, bfgs_->matrix().dense()),
        target_(Vector::Zero(n)),
        peak_gradient_(Vector::Zero(n)),
        diagonal_(n),
        step_(n),
        change_(n) {}

  Forecast Propose(const Point& current, Point& trial) override {
    peak_gradient_ = peak_gradient_.cwiseMax(current.gradient.cwiseAbs());
    if (scale_ == 0) {
      // With no curvature known, the first step is about 1 long.
      const double slope = current.gradient.norm();
      scale_ = slope > 0 ? slope / std::max(1.0, 1e-3 * current.x.norm()) : 1;
      ResetToScale();
    }
    forecast_ = model_step_.Take(bfgs_->matrix(), current, trial);
    // Rounding can cost a learned matrix its definiteness.
    if (!forecast_.solved && forecast_.NearRounding() && Forget()) {
      forecast_ = model_step_.Take(bfgs_->matrix(), current, trial);
    }
    return Aim(trial);
  }

  // BFGS starts from one curvature for all coordinates, and never corrects it
  // along one whose steps it has made too short to matter. The second opinion
  // takes each coordinate's unit from the sizes that its gradient has had.
  std::optional<Forecast> Doubt(const Point& current, Point& trial,
                                double decrease) override {
    const double largest = peak_gradient_.maxCoeff();
    if (!(largest > 0 && decrease > 0)) return std::nullopt;
    diagonal_ = (peak_gradient_.array() > 0).select(peak_gradient_, largest);
    diagonal_ =
        (diagonal_.cwiseAbs2() / decrease).cwiseMax(1e-150).cwiseMin(1e290);
    bfgs_->Reset(diagonal_);
    updates_ = 1;
    for (int tries = 0; tries < 12; ++tries) {
      forecast_ = model_step_.Take(bfgs_->matrix(), current, trial);
      const double wanted =
          std::max(decrease, 10 * kRoundingSlack * forecast_.rounding);
      if (forecast_.decrease >= wanted) break;
      bfgs_->Scale(std::max(forecast_.decrease / (2 * wanted), 1e-8));
    }
    return Aim(trial);
  }

  bool Accepts(const Point& current, const Point& trial) override {
    if (!(MeasuredDecrease(current, trial, forecast_, length_) >=
          1e-4 * length_ * forecast_.descent)) {
      return false;
    }
    Learn(current, trial);
    return true;
  }

  bool Shorten(const Point& current, Point& trial) override {
    length_ *= ShorteningFactor(current, trial);
    if (forecast_.NearRounding()) {
      // The solve may end here, and must end at an output of the prox. So the
      // step is shortened by stiffening the model.
      bfgs_->Scale(1 / length_);
      model_step_.Take(bfgs_->matrix(), current, trial);
      bfgs_->Scale(length_);
      return length_ > kEpsilon;
    }
    if (length_ * forecast_.descent < forecast_.rounding) return false;
    trial.x = current.x + length_ * (target_ - current.x);
    // Convexity bounds h, also where rounding leaves a constraint.
    trial.penalty = std::fmin(
        regularizer_.Value(trial.x.data()),
        current.penalty + length_ * (target_penalty_ - current.penalty));
    trial.from_prox = false;
    return true;
  }

  bool Forget() override {
    if (updates_ == 0) return false;
    updates_ = 0;
    ResetToScale();
    return true;
  }

  int64_t confirmations() const override { return 4; }
  double length() const override { return length_; }

  void Visit(Archive& archive) override {
    bfgs_->Visit(archive);
    forecast_.Visit(archive, "line.forecast");
    archive.Array("line.target", target_);
    archive.Array("line.peak_gradient", peak_gradient_);
    archive.Number("line.target_penalty", target_penalty_);
    archive.Number("line.length", length_);
    archive.Number("line.scale", scale_);
    archive.Integer("line.updates", updates_);
  }

 private:
  void ResetToScale() {
    diagonal_.setConstant(scale_);
    bfgs_->Reset(diagonal_);
  }

  // Begins a search toward the trial.
  Forecast Aim(const Point& trial) {
    target_ = trial.x;
    target_penalty_ = trial.penalty;
    length_ = 1;
    return forecast_;
  }

  // To the minimum of a parabola. Far from the trial, the parabola is trusted
  // only if values and gradients agree on it.
  double ShorteningFactor(const Point& current, const Point& trial) const {
    if (!std::isfinite(trial.loss)) return 0.25;
    const double descent = length_ * forecast_.descent;
    const double by_values =
        2 * (descent - MeasuredDecrease(current, trial, forecast_, length_));
    const double by_gradients =
        (trial.x - current.x).dot(trial.gradient - current.gradient);
    const bool agree = std::abs(by_values - by_gradients) < 0.1 * by_values;
    return std::fmin(std::fmax(descent / by_values, agree ? 1e-12 : 0.1), 0.5);
  }

  void Learn(const Point& current, const Point& trial) {
    step_ = trial.x - current.x;
    change_ = trial.gradient - current.gradient;
    const double curvature = step_.dot(change_);
    if (curvature > 1e-12 * step_.norm() * change_.norm() &&
        curvature > 1e-300) {
      scale_ = change_.squaredNorm() / curvature;
      if (updates_++ == 0) ResetToScale();
      bfgs_->Update(step_, change_);
    } else if (length_ == 1) {
      // The loss is flat or concave along the step, so try longer ones.
      bfgs_->Scale(0.25);
    }
  }

  Regularizer& regularizer_;
  std::unique_ptr<QuasiNewton> bfgs_;
  ModelStep model_step_;
  Forecast forecast_;
  Vector target_;  // x + d
  Vector peak_gradient_;
  double target_penalty_ = 0;
  double length_ = 1;
  double scale_ = 0;  // The latest curvature, from which B starts over.
  int64_t updates_ = 0;
  Vector diagonal_;
  Vector step_;    // s
  Vector change_;  // y
};

}  // namespace

std::unique_ptr<Stepper> MakeLineSearch(int64_t n, Regularizer& regularizer,
                                        const Settings& settings) {
  return std::make_unique<LineSearch>(n, regularizer, settings);
}

}  // namespace proxmesh::internal
