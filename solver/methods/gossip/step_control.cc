#include "solver/methods/gossip/step_control.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

constexpr double kShortestWindow = 40;
constexpr int64_t kSnapshotsPerWindow = 3;
constexpr double kBlowUp = 1e3;
constexpr double kSwing = 10;
// Of the mean: a disagreement that may be rounding errors.
constexpr double kNegligibleDisagreement = 1e-8;
constexpr int64_t kMaxRestarts = 60;
// Shares of the distance that the mean's gradient promises.
constexpr double kFallsBehind = 0.25;
constexpr double kKeepsUp = 0.7;

}  // namespace

StepControl::StepControl(const Settings& settings, const Gossip& gossip)
    : settings_(settings),
      gossip_(gossip),
      anchor_(Vector::Zero(gossip.estimates().rows())),
      window_start_(anchor_) {}

void StepControl::Start(const Vector& point, double contraction,
                        double step_factor) {
  anchor_ = point;
  step_factor_ = step_factor;
  // Long enough for gossip to shrink a disagreement by e^4.
  window_length_ = std::fmax(kShortestWindow, 4 / (1 - contraction));
}

StepControl::Advice StepControl::Review(int64_t k, const Vector& point,
                                        const Measures& measures,
                                        const Gossip::Symptoms& symptoms) {
  const bool automatic = settings_.step == 0;
  const double residual = measures.residual();
  if (automatic && (symptoms.overshot > 0 || !std::isfinite(residual))) {
    return GoBack();
  }
  Advice advice = {gossip_.step()};
  // A secant is a lower bound on L. One taken far out would shorten the step
  // for good, hence the limit on each cut.
  if (0.9 * advice.step * symptoms.secant > step_factor_) {
    advice.step = std::max(advice.step / 4, step_factor_ / symptoms.secant);
  }
  if (previous_peak_ == 0) {
    previous_peak_ = anchor_residual_ = residual;
    OpenWindow(k, point, measures.objective);
    return advice;
  }

  ++window_.snapshots;
  window_.total_stationarity += measures.stationarity;
  window_.peak_disagreement =
      std::max(window_.peak_disagreement, measures.disagreement);
  window_.peak_stationarity =
      std::max(window_.peak_stationarity, measures.stationarity);
  window_.least_stationarity =
      std::min(window_.least_stationarity, measures.stationarity);
  if (window_.snapshots < kSnapshotsPerWindow ||
      static_cast<double>(k - window_.first_iteration) < window_length_) {
    return advice;
  }

  const bool progress = MadeProgress(k, point, measures.objective);
  if (progress) {
    anchor_ = point;
    anchor_residual_ = window_.peak_residual();
  } else if (automatic && residual > kBlowUp * anchor_residual_) {
    // Going on would leave the rounding errors of large numbers in a tracker.
    return GoBack();
  }
  // A shorter step cures neither bias nor a relaxation that has died away.
  const bool shortens =
      automatic && !gossip_.biased() && gossip_.Relaxation(k) == 1;
  if (progress || settling_) {
    idle_windows_ = 0;
    if (shortens && gossip_.feels_lag()) advice.step *= Rebalance(k, point);
  } else {
    if (shortens) advice.step /= 2;
    window_length_ *= 2;
    if (shortens && SwingsApart(point, measures)) return GoBack();
    advice.stalled = ++idle_windows_ >= (shortens ? 8 : 5);
  }
  settling_ = false;
  previous_peak_ = window_.peak_residual();
  OpenWindow(k, point, measures.objective);
  return advice;
}

bool StepControl::MadeProgress(int64_t k, const Vector& point,
                               double objective) const {
  if (window_.peak_residual() < 0.9 * previous_peak_) return true;
  const double reach = Reach(k);
  const double moved = Moved(point);
  // Agents that swing apart push the mean about too, but by less than that.
  if (moved > 0.2 * reach * window_.peak_stationarity &&
      moved > window_.peak_disagreement) {
    return true;
  }
  const double enough = 0.05 * reach * std::pow(window_.least_stationarity, 2);
  return std::isgreater(lowest_objective_ - objective,
                        enough + 100 * kEpsilon * std::abs(objective));
}

// A tracker's swing outlasts the step that caused it, so waiting for it to die
// would halve the step several times too often.
bool StepControl::SwingsApart(const Vector& point,
                              const Measures& measures) const {
  return gossip_.feels_lag() &&
         measures.residual() > kSwing * anchor_residual_ &&
         measures.disagreement >
             kNegligibleDisagreement * point.lpNorm<Eigen::Infinity>();
}

double StepControl::Moved(const Vector& point) const {
  return (point - window_start_).lpNorm<Eigen::Infinity>();
}

// How far a gradient of 1 would have moved the mean in this window.
double StepControl::Reach(int64_t k) const {
  return gossip_.step() * gossip_.pace() * gossip_.Relaxation(k) *
         static_cast<double>(k - window_.first_iteration);
}

// A longer step speeds the mean up, but a tracker's disagreements then die more
// slowly. While they set the pace, the mean falls behind its gradient.
double StepControl::Rebalance(int64_t k, const Vector& point) {
  const double promised = Reach(k) * window_.total_stationarity /
                          static_cast<double>(window_.snapshots);
  const double moved = Moved(point);
  double factor = 1;
  if (moved < kFallsBehind * promised) factor = 0.5;
  if (moved > kKeepsUp * promised && balance_ < 1) factor = 2;
  balance_ *= factor;
  return factor;
}

void StepControl::OpenWindow(int64_t k, const Vector& point, double objective) {
  window_start_ = point;
  lowest_objective_ = std::fmin(lowest_objective_, objective);
  window_ = {k};
}

StepControl::Advice StepControl::GoBack() {
  if (++restarts_ > kMaxRestarts) {
    Fail(Status::kNotFinite,
         "the iterates overflow or leave a loss's domain "
         "even with the step shortened to ",
         gossip_.step() * gossip_.pace());
  }
  previous_peak_ = 0;
  settling_ = true;
  return {gossip_.step() / 2, true};
}

void StepControl::Visit(Archive& archive) {
  archive.Number("control.step_factor", step_factor_);
  archive.Number("control.window_length", window_length_);
  archive.Array("control.anchor", anchor_);
  archive.Number("control.anchor_residual", anchor_residual_);
  archive.Array("control.window_start", window_start_);
  archive.Number("control.lowest_objective", lowest_objective_);
  archive.Integer("control.first_iteration", window_.first_iteration);
  archive.Integer("control.snapshots", window_.snapshots);
  archive.Number("control.peak_disagreement", window_.peak_disagreement);
  archive.Number("control.peak_stationarity", window_.peak_stationarity);
  archive.Number("control.least_stationarity", window_.least_stationarity);
  archive.OptionalNumber("control.total_stationarity",
                         window_.total_stationarity);
  archive.OptionalNumber("control.balance", balance_);
  archive.Number("control.previous_peak", previous_peak_);
  archive.Integer("control.settling", settling_);
  archive.Integer("control.idle_windows", idle_windows_);
  archive.Integer("control.restarts", restarts_);
}

}  // namespace proxmesh::internal
