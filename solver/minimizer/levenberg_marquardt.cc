// Proximal Levenberg-Marquardt: B = H + damping D, where H is the losses'
// curvature. The damping answers to the ratio of measured to predicted decrease
// (Nielsen 1999).
//
// Agents eliminate their own unknowns in the pass that evaluates a trial, so
// they take the damping that will follow if it succeeds. If the next trial
// fails, their own steps shrink by a share, which needs no new elimination.
#include <algorithm>
#include <cmath>

#include "solver/minimizer/damping_scales.h"
#include "solver/minimizer/stepper.h"
#include "solver/minimizer/termination.h"
#include "solver/model/damped_matrix.h"

namespace proxmesh::internal {
namespace {

constexpr double kFirstDamping = 1e-4;
constexpr double kLeastDamping = 1e-16;
// Long sums round more, and a factor that fails costs more.
constexpr double kLeastSparseDamping = 1e-14;
constexpr double kMostDamping = 1e32;
constexpr double kFastestFall = 3;
constexpr double kLeastRatio = 1e-3;
constexpr double kGoodRatio = 0.5;
// Next to negative curvature this strong, the model says little.
constexpr double kIndefinite = 1e-6;
// A trial that promises more than this share of a failed one fails too.
constexpr double kRetryShare = 0.9;
constexpr int kMostRestraints = 20;

class LevenbergMarquardt : public Stepper {
 public:
  LevenbergMarquardt(int64_t n, Regularizer& regularizer,
                     const Manifolds& manifolds, const Settings& settings,
                     bool dense)
      : settings_(settings),
        manifolds_(manifolds),
        least_damping_(dense ? kLeastDamping : kLeastSparseDamping),
        model_(MakeDampedMatrix(n, dense)),
        model_step_(regularizer, n, dense),
        scales_(n, manifolds.empty()),
        added_(n),
        undamped_(n, false) {}

  void Prepare(Point& start) override {
    start.eliminated.damping = kFirstDamping;
  }

  Forecast Propose(const Point& current, Point& trial) override {
    scales_.Follow(current);
    growth_ = 2;
    share_ = 1;
    TakeDampedStep(current, trial);
    // Damping alone can make a step look final.
    if (!LooksFinal(current)) return forecast_;
    const double least = Damp(current, least_damping_);
    Forecast forecast = Take(current, undamped_);
    if (least > kIndefinite) forecast.relative_step = kInfinity;
    if (!trial.Leaves(current) || forecast_.BelowRounding()) {
      damping_ = least;
      TakeDampedStep(current, trial);
    }
    // The agents' damping shows what it hides only after another pass.
    if (current.eliminated.decrease > 0 &&
        current.eliminated.damping > kLeastSparseDamping) {
      forecast.hidden = kInfinity;
    }
    trial.eliminated.damping = kLeastSparseDamping;
    return forecast;
  }

  bool Accepts(const Point& current, const Point& trial) override {
    const double ratio =
        MeasuredDecrease(current, trial, forecast_, 1) / predicted_;
    if (!(ratio > kLeastRatio)) return false;
    if (!forecast_.BelowRounding())
      scales_.LearnFromSuccess(current, trial, damping_);
    if (ratio > kGoodRatio) scales_.Widen();
    accepted_damping_ = damping_;
    damping_ *= std::max(1 / kFastestFall, 1 - std::pow(2 * ratio - 1, 3));
    damping_ = std::max(damping_, least_damping_);
    return true;
  }

  bool Shorten(const Point& current, Point& trial) override {
    const bool was_near_rounding = forecast_.NearRounding();
    scales_.Narrow();
    const double failed = forecast_.descent;
    do {
      damping_ *= growth_;
      share_ /= growth_;
      growth_ *= 2;
      if (damping_ > kMostDamping) return false;
      TakeDampedStep(current, trial);
    } while (forecast_.descent > kRetryShare * failed);
    // Gradients may stand in for values at a minimum, but not where values have
    // refused every longer step.
    return was_near_rounding || !forecast_.NearRounding();
  }

  void Restart() override { damping_ = kFirstDamping; }
  double descent() const override { return forecast_.descent; }
  int64_t confirmations() const override { return 1; }
  double length() const override { return 1 / (1 + accepted_damping_); }

  void Visit(Archive& archive) override {
    forecast_.Visit(archive, "lm.forecast");
    scales_.Visit(archive);
    archive.Number("lm.predicted", predicted_);
    archive.Number("lm.damping", damping_);
    archive.Check(damping_ >= kLeastDamping, "lm.damping");
    archive.Number("lm.growth", growth_);
    archive.Check(growth_ >= 2, "lm.growth");
    archive.OptionalNumber("lm.share", share_);
  }

 private:
  void Build(const Point& current, double damping) {
    added_ = damping * scales_.scales();
    model_->Set(current, added_);
  }

  // Builds B, with more damping where that is needed to make it definite.
  double Damp(const Point& current, double damping) {
    scales_.Choose(current, damping);
    for (;; damping *= 4) {
      Build(current, damping);
      if (damping > kMostDamping || model_->IsPositiveDefinite())
        return damping;
    }
  }

  // The agents' own steps are conjugate to that in x, so the gains add up.
  Forecast Take(const Point& current, Point& target) {
    Forecast forecast =
        model_step_.Take(model_->matrix(), scales_.peak(), current, target);
    const double decrease = current.eliminated.decrease;
    forecast.descent += 2 * share_ * decrease;
    forecast.decrease += (2 - share_) * share_ * decrease;
    if (decrease > forecast.rounding) forecast.relative_step = kInfinity;
    return forecast;
  }

  void TakeDampedStep(const Point& current, Point& trial) {
    damping_ = Damp(current, damping_);
    forecast_ = Take(current, trial);
    if (!forecast_.NearRounding()) Restrain(current, trial);
    predicted_ = forecast_.decrease + added_.dot(trial.step.cwiseAbs2()) / 2;
    trial.refused = !manifolds_.Retract(current.x.data(), trial.step.data(),
                                        trial.x.data());
    trial.eliminated.share = share_;
    trial.eliminated.damping =
        std::max(damping_ / kFastestFall, kLeastSparseDamping);
  }

  void Restrain(const Point& current, Point& trial) {
    for (int k = 0; k < kMostRestraints && scales_.Restrain(trial); ++k) {
      Build(current, damping_);
      forecast_ = Take(current, trial);
      if (!forecast_.NearRounding()) continue;
      // The sizes are too small to be a guide, as from a start near zero.
      Damp(current, damping_);
      forecast_ = Take(current, trial);
      return;
    }
  }

  bool LooksFinal(const Point& current) const {
    const double negligible =
        std::max(settings_.relative_decrease_tolerance, kNegligibleDecrease);
    return forecast_.NearRounding() ||
           forecast_.relative_step <= settings_.relative_step_tolerance ||
           forecast_.decrease <= negligible * std::abs(current.objective());
  }

  const Settings& settings_;
  const Manifolds& manifolds_;
  double least_damping_;
  std::unique_ptr<DampedMatrix> model_;
  ModelStep model_step_;
  DampingScales scales_;
  Forecast forecast_;     // Of the damped step.
  double predicted_ = 0;  // Its decrease in the undamped model.
  double damping_ = kFirstDamping;
  double accepted_damping_ = 0;
  double growth_ = 2;
  double share_ = 1;  // Of the agents' own steps.
  Vector added_;      // damping D
  Point undamped_;
};

}  // namespace

std::unique_ptr<Stepper> MakeLevenbergMarquardt(int64_t n,
                                                Regularizer& regularizer,
                                                const Manifolds& manifolds,
                                                const Settings& settings,
                                                bool dense) {
  return std::make_unique<LevenbergMarquardt>(n, regularizer, manifolds,
                                              settings, dense);
}

}  // namespace proxmesh::internal
