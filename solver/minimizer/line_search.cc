// Minimizes a learned model, then searches along d for Armijo's decrease.
#include <algorithm>
#include <cmath>

#include "solver/minimizer/stepper.h"
#include "solver/model/learned_model.h"

namespace proxmesh::internal {
namespace {

constexpr double kSufficientDecrease = 1e-4;

class LineSearch : public Stepper {
 public:
  LineSearch(int64_t n, Regularizer& regularizer, const Settings& settings,
             Plan plan)
      : regularizer_(regularizer),
        with_hessians_(plan.model == Plan::Model::kEveryPass),
        model_(n, regularizer,
               plan.dense ? MakeDenseBfgs(n)
                          : MakeLimitedBfgs(n, settings.history)),
        target_(Vector::Zero(n)) {}

  void Begin(const Point& start) override { model_.Begin(start); }

  Forecast Propose(const Point& current, Point& trial) override {
    forecast_ = model_.Step(current, trial);
    target_ = trial.x;
    target_penalty_ = trial.penalty;
    length_ = 1;
    return forecast_;
  }

  bool Accepts(const Point& current, const Point& trial) override {
    if (!(MeasuredDecrease(current, trial, forecast_, length_) >=
          kSufficientDecrease * descent())) {
      return false;
    }
    model_.Learn(current, trial, length_ == 1);
    if (with_hessians_) model_.TakeHessian(trial, length_);
    return true;
  }

  bool Shorten(const Point& current, Point& trial) override {
    length_ *= ShorteningFactor(current, trial);
    if (forecast_.NearRounding()) {
      // The solve may end here, and must end at an output of the prox. So the
      // step is shortened by stiffening the model.
      model_.ShortStep(length_, current, trial);
      return length_ > kEpsilon;
    }
    if (descent() < forecast_.rounding) return false;
    trial.x = current.x + length_ * (target_ - current.x);
    trial.step = trial.x - current.x;
    // Convexity bounds h, also where rounding leaves a constraint.
    trial.penalty = std::fmin(
        regularizer_.Value(trial.x.data()),
        current.penalty + length_ * (target_penalty_ - current.penalty));
    trial.from_prox = false;
    return true;
  }

  void Restart() override { model_.Restart(); }
  double descent() const override { return length_ * forecast_.descent; }
  double length() const override { return length_; }
  bool flat() const override { return model_.flat(); }
  int64_t confirmations() const override { return 4; }

  void Visit(Archive& archive) override {
    model_.Visit(archive);
    forecast_.Visit(archive, "line.forecast");
    archive.Array("line.target", target_);
    archive.Number("line.target_penalty", target_penalty_);
    archive.Number("line.length", length_);
  }

 private:
  // To the minimum of a parabola. Far from the trial, the parabola is trusted
  // only if values and gradients agree on it.
  double ShorteningFactor(const Point& current, const Point& trial) const {
    if (!std::isfinite(trial.loss)) return 0.25;
    const double by_values =
        2 * (descent() - MeasuredDecrease(current, trial, forecast_, length_));
    const double by_gradients =
        trial.step.dot(trial.gradient - current.gradient);
    const bool agree = std::abs(by_values - by_gradients) < 0.1 * by_values;
    return std::fmin(std::fmax(descent() / by_values, agree ? 1e-12 : 0.1),
                     0.5);
  }

  Regularizer& regularizer_;
  bool with_hessians_;
  LearnedModel model_;
  Forecast forecast_;
  Vector target_;  // x + d
  double target_penalty_ = 0;
  double length_ = 1;
};

}  // namespace

std::unique_ptr<Stepper> MakeLineSearch(int64_t n, Regularizer& regularizer,
                                        const Settings& settings, Plan plan) {
  return std::make_unique<LineSearch>(n, regularizer, settings, plan);
}

}  // namespace proxmesh::internal
