// Minimizes a learned model, then searches along d for Armijo's decrease.
#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/minimizer/stepper.h"
#include "solver/model/learned_model.h"

namespace proxmesh::internal {
namespace {

// Armijo's, which keeps noise from passing for a gain (float32).
constexpr double kSufficientDecrease = 1e-4;
// The least share of a failed step, unless its values and gradients agree on a
// parabola to within the same share (distant_bowl).
constexpr double kShortestCut = 0.1;
// Before it has learned, B can make any step look short (relative_tests).
constexpr int64_t kConfirmations = 4;

class LineSearch : public Stepper {
 public:
  LineSearch(int64_t n, Regularizer& regularizer, const Settings& settings,
             Plan plan, Deadline deadline)
      : regularizer_(regularizer),
        with_hessians_(plan.model == Plan::Model::kEveryPass),
        model_(n, regularizer,
               plan.dense ? MakeDenseBfgs(n)
                          : MakeLimitedBfgs(n, settings.history),
               std::move(deadline)),
        target_(Vector::Zero(n)) {}

  void Begin(const Point& start) override { model_.Begin(start); }

  Forecast Propose(const Point& current, Point& trial) override {
    return Aim(model_.Step(current, trial), trial);
  }

  Forecast Examine(const Point& current, Point& trial,
                   const Forecast& proposed) override {
    Forecast forecast = model_.ExactStep(current, trial);
    forecast.hidden = proposed.hidden;
    return Aim(forecast, trial);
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
  int64_t confirmations() const override { return kConfirmations; }

  void Visit(Archive& archive) override {
    model_.Visit(archive);
    forecast_.Visit(archive, "line.forecast");
    archive.Array("line.target", target_);
    archive.Number("line.target_penalty", target_penalty_);
    archive.Number("line.length", length_);
  }

 private:
  Forecast Aim(const Forecast& forecast, const Point& target) {
    target_ = target.x;
    target_penalty_ = target.penalty;
    length_ = 1;
    return forecast_ = forecast;
  }

  // To the minimum of a parabola. Far from the trial, the parabola is trusted
  // only if values and gradients agree on it.
  double ShorteningFactor(const Point& current, const Point& trial) const {
    if (trial.flaw.found() || descent() == 0) return kShortestCut;
    const double by_values =
        2 * (descent() - MeasuredDecrease(current, trial, forecast_, length_));
    const double by_gradients = 2 * trial.BendFrom(current);
    const bool agree =
        std::abs(by_values - by_gradients) < kShortestCut * by_values;
    const double parabola = descent() / std::max(by_values, 2 * descent());
    return std::max(parabola, agree ? kEpsilon : kShortestCut);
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
                                        const Settings& settings, Plan plan,
                                        Deadline deadline) {
  return std::make_unique<LineSearch>(n, regularizer, settings, plan,
                                      std::move(deadline));
}

}  // namespace proxmesh::internal
