// Proximal Levenberg-Marquardt: B = H + damping D, where H is the losses'
// curvature and D follows its diagonal, so that no unit of x matters. The
// damping answers to the ratio of measured to predicted decrease (Nielsen
// 1999).
//
// A coordinate with little effect on the loss has a small diagonal entry, and
// can leap onto a plateau, or down a valley by powers of ten. So D also charges
// each coordinate for its move as a share of its size. Once a step has failed,
// it rises further for each that would move by more than its reach.
#include <algorithm>
#include <cmath>

#include "solver/minimizer/stepper.h"
#include "solver/minimizer/termination.h"

namespace proxmesh::internal {
namespace {

constexpr double kFirstDamping = 1e-4;
constexpr double kLeastDamping = 1e-16;
constexpr double kMostDamping = 1e32;
// The share of a diagonal entry or a size that outlasts its fall, an iteration.
constexpr double kPeakMemory = 0.5;
// A size may be small by chance, so it raises D by at most this factor.
constexpr double kMostChargeForSize = 1e3;
// Below this, D only chooses among directions that H hardly sees. Above it, D
// stands in for curvature that H lacks, as next to a residual that stays large.
constexpr double kHeavyDamping = 0.05;
// A trial that promises more than this share of a failed one fails too.
constexpr double kRetryShare = 0.9;
constexpr double kReachAfterFailure = 0.5;
constexpr int kMostRestraints = 20;

class LevenbergMarquardt : public Stepper {
 public:
  LevenbergMarquardt(int64_t n, Regularizer& regularizer,
                     const Settings& settings)
      : settings_(settings),
        model_(n),
        model_step_(regularizer, n, true),
        peak_(Vector::Zero(n)),
        sizes_(Vector::Zero(n)),
        recent_(Vector::Zero(n)),
        scales_(n),
 step_(n),
 missing_(n),
        undamped_(n, false) {}

  Forecast Propose(const Point& current, Point& trial) override {
    peak_ =
        (kPeakMemory * peak_).cwiseMax(current.curvature.diagonal().cwiseAbs());
    recent_ = (kPeakMemory * recent_).cwiseMax(current.x.cwiseAbs());
    sizes_ = sizes_.cwiseMax(current.x.cwiseAbs());
    growth_ = 2;
    TakeDampedStep(current, trial);
    // Damping alone can make a step look final.
    if (!LooksFinal(current)) return forecast_;
    const double least = Damp(current, kLeastDamping);
    Forecast forecast = model_step_.Take(model_, peak_, current, undamped_);
    // Next to strong negative curvature, the model says little.
    if (least > 1e-6) forecast.relative_step = kInfinity;
    if (trial.x == current.x || forecast_.BelowRounding()) {
      damping_ = least;
      TakeDampedStep(current, trial);
    }
    return forecast;
  }

  bool Accepts(const Point& current, const Point& trial) override {
    const double ratio =
        MeasuredDecrease(current, trial, forecast_, 1) / predicted_;
    if (!(ratio > 1e-3)) return false;
    if (damping_ > kHeavyDamping && !forecast_.BelowRounding()) {
 LearnMissingCurvature(current, trial);
}
    if (ratio > 0.5) reach_ *= 2;
    accepted_damping_ = damping_;
    damping_ *= std::max(1.0 / 3, 1 - std::pow(2 * ratio - 1, 3));
    damping_ = std::max(damping_, kLeastDamping);
    return true;
  }

  bool Shorten(const Point& current, Point& trial) override {
    const bool was_near_rounding = forecast_.NearRounding();
    reach_ = std::min(reach_, kReachAfterFailure);
    const double failed = forecast_.descent;
    do {
      damping_ *= growth_;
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
    archive.Array("lm.peak", peak_);
    archive.Array("lm.sizes", sizes_);
    if (archive.Has("lm.recent")) archive.Array("lm.recent", recent_);
    archive.Number("lm.reach", reach_);
    archive.Check(reach_ >= kReachAfterFailure, "lm.reach");
    archive.Number("lm.predicted", predicted_);
    archive.Number("lm.damping", damping_);
    archive.Check(damping_ >= kLeastDamping, "lm.damping");
    archive.Number("lm.growth", growth_);
    archive.Check(growth_ >= 2, "lm.growth");
  }

 private:
  // Builds B, with more damping where that is needed to make it definite.
  double Damp(const Point& current, double damping) {
    const double largest = peak_.maxCoeff();
    // Where a loss saturates, its curvature vanishes but its slope does not.
    const auto least = 1e-12 * current.gradient.array().abs() /
                       current.x.array().abs().max(1.0);
    scales_ = (peak_.array() > 0)
                  .select(peak_.array().max(least), largest > 0 ? largest : 1);
    const double charge = scales_.cwiseProduct(recent_.cwiseAbs2()).maxCoeff();
    for (Eigen::Index j = 0; j < scales_.size(); ++j) {
      const double by_size = charge / (recent_[j] * recent_[j]);
      if (recent_[j] > 0 && by_size > scales_[j]) {
        scales_[j] = std::min(
            by_size,
            std::clamp(kHeavyDamping / damping, 1.0, kMostChargeForSize) * scales_[j]);
      }
    }
    for (;; damping *= 4) {
      model_.matrix() = current.curvature;
      model_.matrix().diagonal() += damping * scales_;
      if (damping > kMostDamping || model_.IsPositiveDefinite()) return damping;
    }
  }

  void TakeDampedStep(const Point& current, Point& trial) {
    damping_ = Damp(current, damping_);
    forecast_ = model_step_.Take(model_, peak_, current, trial);
    if (!forecast_.NearRounding()) Restrain(current, trial);
    predicted_ = forecast_.decrease +
                 damping_ * scales_.dot((trial.x - current.x).cwiseAbs2()) / 2;
  }

  void Restrain(const Point& current, Point& trial) {
    for (int k = 0; k < kMostRestraints && RaiseScales(current, trial); ++k) {
      forecast_ = model_step_.Take(model_, peak_, current, trial);
      if (!forecast_.NearRounding()) continue;
      // The sizes are too small to be a guide, as from a start near zero.
      Damp(current, damping_);
      forecast_ = model_step_.Take(model_, peak_, current, trial);
      return;
    }
  }

  // Returns whether any coordinate moves beyond its reach.
  bool RaiseScales(const Point& current, const Point& trial) {
    bool raised = false;
    for (Eigen::Index j = 0; j < sizes_.size(); ++j) {
      if (sizes_[j] == 0) continue;
      const double excess =
          std::abs(trial.x[j] - current.x[j]) / (reach_ * sizes_[j]);
      if (!(excess > 1)) continue;
      const double rise = scales_[j] * (std::min(2 * excess, 10.0) - 1);
      scales_[j] += rise;
      model_.matrix()(j, j) += damping_ * rise;
      raised = true;
    }
    return raised;
  }

  // Where a Jacobian's column vanishes at the optimum, D would follow it to
  // zero, and the damping that it then needs would freeze all other coordinates.
  // The change in gradient that H does not explain shows its true curvature.
  void LearnMissingCurvature(const Point& current, const Point& trial) {
    step_ = trial.x - current.x;
    missing_ = trial.gradient - current.gradient;
    missing_.noalias() -= 0.5 * current.curvature * step_;
    missing_.noalias() -= 0.5 * trial.curvature * step_;
    const double work = step_.cwiseProduct(missing_).cwiseAbs().sum();
    if (work > 0) peak_ = peak_.cwiseMax(missing_.cwiseAbs2() / work);
  }

  bool LooksFinal(const Point& current) const {
    return forecast_.NearRounding() ||
           forecast_.relative_step <= settings_.relative_step_tolerance ||
           forecast_.decrease <= std::max(settings_.relative_decrease_tolerance,
                                          kNegligibleDecrease) *
                                     std::abs(current.objective());
  }

  const Settings& settings_;
  DenseQuadratic model_;
  ModelStep model_step_;
  Forecast forecast_;     // Of the damped step.
  double predicted_ = 0;  // Its decrease in the undamped model.
  double damping_ = kFirstDamping;
  double accepted_damping_ = 0;
  double growth_ = 2;
  double reach_ = kInfinity;  // The longest move, as a share of the size.
  Vector peak_;               // Of H's diagonal lately.
  Vector sizes_;              // The largest |x_j| so far.
  Vector recent_;             // The same lately.
  Vector scales_;             // D
  Vector step_;
  Vector missing_;
  Point undamped_;
};

}  // namespace

std::unique_ptr<Stepper> MakeLevenbergMarquardt(int64_t n,
                                                Regularizer& regularizer,
                                                const Settings& settings) {
  return std::make_unique<LevenbergMarquardt>(n, regularizer, settings);
}

}  // namespace proxmesh::internal
