#include "solver/minimizer/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

// Gradients guide the steps for a while after values no longer can.
constexpr int64_t kIdlePassesAtRounding = 10;
constexpr int64_t kMostIdlePasses = 80;
constexpr int64_t kPassesOfDoubt = 3;
// A solve only crawls if, for this long, its stationarity does not halve and
// its objective does not fall by a hundredth.
constexpr int64_t kStalledIterations = 5000;

Verdict Ending(Status status, Criterion criterion = Criterion::kNone) {
  Verdict verdict;
  verdict.status = status;
  verdict.criterion = criterion;
  return verdict;
}

}  // namespace

Search::Search(int64_t n, Regularizer& regularizer, const Settings& settings,
               bool with_curvature)
    : regularizer_(regularizer),
      settings_(settings),
      stepper_(with_curvature ? MakeLevenbergMarquardt(n, regularizer, settings)
                              : MakeLineSearch(n, regularizer, settings)),
      gauge_(regularizer, n),
      current_(n, with_curvature),
      trial_(n, with_curvature) {}

void Search::Begin() {
  // A short prox only enforces the constraints. A barrier needs a longer one.
  current_.x = trial_.x;
  for (const double step : {kProjectionStep, 1e-8, 1.0}) {
    regularizer_.Prox(step, current_.x.data(), trial_.x.data());
    trial_.penalty = regularizer_.Value(trial_.x.data());
    if (std::isfinite(trial_.penalty)) return;
  }
  Fail(Status::kNotFinite, "the regularizer's value is ", trial_.penalty,
       " at the prox of the start; allow for rounding in a constraint");
}

Verdict Search::Review() {
  ++idle_passes_;
  const bool fruitless_doubt =
      pending_status_ != Status::kRunning &&
      !(current_.objective() - trial_.objective() > SignificantDecrease());
  if (fruitless_doubt ||
      (has_current_ && !stepper_->Accepts(current_, trial_))) {
    return Reject();
  }
  pending_status_ = Status::kRunning;
  const double length = has_current_ ? stepper_->length() : kAbsent;
  Accept();
  Verdict verdict = Propose();
  verdict.action = Verdict::Action::kAccept;
  verdict.measures = measures_;
  verdict.step = length;
  return verdict;
}

Verdict Search::Reject() {
  const bool doubting = pending_status_ != Status::kRunning;
  if (!doubting && forecast_.BelowRounding() &&
      idle_passes_ >= kIdlePassesAtRounding) {
    return Conclude(Status::kPrecisionLimit);
  }
  if (idle_passes_ < (doubting ? kPassesOfDoubt : kMostIdlePasses) &&
      stepper_->Shorten(current_, trial_) && trial_.x != current_.x) {
    return {};
  }
  if (!doubting) return GiveUp();
  return Ending(std::exchange(pending_status_, Status::kRunning),
                pending_criterion_);
}

Verdict Search::Resume() {
  pending_status_ = Status::kRunning;
  crawling_iterations_ = 0;
  idle_passes_ = 0;
  passed_tests_ = 0;
  return Propose();
}

void Search::Accept() {
  std::swap(current_, trial_);
  has_current_ = true;
  measures_ = gauge_.At(current_.x, current_.gradient, current_.objective(), 0);
  if (measures_.objective < record_objective_ - forecast_.rounding) {
    record_objective_ = measures_.objective;
    idle_passes_ = 0;
  }
  ++crawling_iterations_;
  if (measures_.stationarity < crawl_stationarity_ / 2 ||
      crawl_objective_ - measures_.objective >
          0.01 * std::abs(measures_.objective)) {
    crawl_stationarity_ = std::min(crawl_stationarity_, measures_.stationarity);
    crawl_objective_ = measures_.objective;
    crawling_iterations_ = 0;
  }
  if (measures_.stationarity < 0.9 * record_stationarity_) {
    record_stationarity_ = measures_.stationarity;
    idle_passes_ = 0;
  }
}

bool Search::WithinTolerance() const {
  return measures_.stationarity <= settings_.tolerance &&
         (current_.from_prox || measures_.stationarity == 0);
}

Verdict Search::Propose() {
  if (WithinTolerance()) return Ending(Status::kOk, Criterion::kTolerance);
  if (settings_.stop_on_stall && crawling_iterations_ >= kStalledIterations) {
    return Ending(Status::kStalled);
  }
  forecast_ = stepper_->Propose(current_, trial_);
  const bool stuck = trial_.x == current_.x;
  if (stuck) current_.from_prox = true;
  if (WithinTolerance()) return Ending(Status::kOk, Criterion::kTolerance);
  const Criterion criterion = ScaleFreeTest();
  if (criterion != Criterion::kNone) return Conclude(Status::kOk, criterion);
  if (forecast_.BelowRounding() &&
      (stuck || idle_passes_ >= kIdlePassesAtRounding)) {
    return Conclude(Status::kPrecisionLimit);
  }
  return stuck || idle_passes_ >= kMostIdlePasses ? GiveUp() : Verdict();
}

// An ending that rests on the model's forecast is first put to a test, once for
// each level that the objective reaches.
Verdict Search::Conclude(Status status, Criterion criterion) {
  if (WithinToleranceAsItIs())
    return Ending(Status::kOk, Criterion::kTolerance);
  if (doubted_objective_ - current_.objective() <= SignificantDecrease()) {
    return Ending(status, criterion);
  }
  doubted_objective_ = current_.objective();
  const std::optional<Forecast> doubt =
      stepper_->Doubt(current_, trial_, 100 * SignificantDecrease());
  if (!doubt) return Ending(status, criterion);
  if (doubt->NearRounding()) {
    return doubt->solved ? Ending(status, criterion)
                         : Ending(Status::kSearchFailed);
  }
  pending_status_ = status;
  pending_criterion_ = criterion;
  idle_passes_ = passed_tests_ = 0;
  return {};
}

double Search::SignificantDecrease() const {
  return (kRoundingSlack * kEpsilon + settings_.relative_decrease_tolerance) *
         (std::abs(current_.loss) + std::abs(current_.penalty));
}

// When no step succeeds, a point that a short prox leaves alone will do.
bool Search::WithinToleranceAsItIs() {
  return measures_.stationarity <= settings_.tolerance &&
         gauge_.ProxGradient(current_.x, current_.gradient, kProjectionStep) ==
             current_.x;
}

Verdict Search::GiveUp() {
  if (WithinToleranceAsItIs())
    return Ending(Status::kOk, Criterion::kTolerance);
  const bool at_rounding = forecast_.solved && forecast_.NearRounding();
  if (at_rounding) return Conclude(Status::kPrecisionLimit);
  if (!stepper_->Forget() || idle_passes_ >= kMostIdlePasses) {
    return Ending(Status::kSearchFailed);
  }
  passed_tests_ = 0;
  return Propose();
}

Criterion Search::ScaleFreeTest() {
  Criterion criterion = Criterion::kNone;
  if (forecast_.relative_step < settings_.relative_step_tolerance) {
    criterion = Criterion::kRelativeStep;
  } else if (forecast_.decrease < settings_.relative_decrease_tolerance *
                                      std::abs(current_.objective())) {
    criterion = Criterion::kRelativeDecrease;
  }
  const bool passes = criterion != Criterion::kNone && forecast_.solved;
  passed_tests_ = passes ? passed_tests_ + 1 : 0;
  return passed_tests_ >= stepper_->confirmations() && current_.from_prox
             ? criterion
             : Criterion::kNone;
}

void Search::Visit(Archive& archive) {
  stepper_->Visit(archive);
  forecast_.Visit(archive, "search.forecast");
  archive.Integer("search.has_current", has_current_);
  archive.Array("search.x", current_.x);
  archive.Array("search.gradient", current_.gradient);
  archive.Array("search.curvature", current_.curvature);
  archive.Number("search.loss", current_.loss);
  archive.Number("search.penalty", current_.penalty);
  archive.Integer("search.from_prox", current_.from_prox);
  archive.Array("search.trial.x", trial_.x);
  archive.Number("search.trial.penalty", trial_.penalty);
  archive.Integer("search.trial.from_prox", trial_.from_prox);
  archive.Number("search.stationarity", measures_.stationarity);
  archive.Integer("search.pending_status", pending_status_,
                  static_cast<int>(Status::kPrecisionLimit));
  archive.Integer("search.pending_criterion", pending_criterion_,
                  static_cast<int>(Criterion::kRelativeDecrease));
  archive.Number("search.doubted_objective", doubted_objective_);
  archive.Integer("search.crawling_iterations", crawling_iterations_);
  archive.Number("search.crawl_stationarity", crawl_stationarity_);
  archive.Number("search.crawl_objective", crawl_objective_);
  archive.Integer("search.passed_tests", passed_tests_);
  archive.Integer("search.idle_passes", idle_passes_);
  archive.Number("search.record_objective", record_objective_);
  archive.Number("search.record_stationarity", record_stationarity_);
}

}  // namespace proxmesh::internal
