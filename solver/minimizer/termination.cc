#include "solver/minimizer/termination.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

// An objective that has fallen to this share of its start is as good as zero,
// and no share of it is a useful measure. It gets there from a far start too,
// so it must go on falling to a share of itself, some times in a row.
constexpr double kZeroObjective = 1e-26;
constexpr double kVanishingShare = 0.8;
constexpr int64_t kVanishingIterations = 5;
// Whatever the tolerance, a larger gradient belongs neither to such a zero nor
// to a plateau from which every step overflows.
constexpr double kSmallGradient = 1e-6;
// Gradients guide the steps for a while after values no longer can.
constexpr int64_t kIdlePassesAtRounding = 10;
constexpr int64_t kMostIdlePasses = 80;
constexpr double kStationarityRecord = 0.9;
// A solve only crawls if, for this long, its stationarity does not halve and
// its objective does not fall by a hundredth.
constexpr int64_t kStalledIterations = 5000;
constexpr double kCrawlStationarity = 0.5;
constexpr double kCrawlDecrease = 0.01;

double Expected(const Forecast& forecast) {
  return std::max(forecast.decrease, forecast.hidden);
}

// A change in the objective that is neither negligible nor rounding.
double ClearChange(const Standing& now) {
  return std::max(kNegligibleDecrease * std::abs(now.objective),
                  kRoundingSlack * now.forecast.rounding);
}

}  // namespace

void Termination::RecordStart(const Standing& start) {
  first_objective_ = start.objective;
  RecordIterate(start);
}

void Termination::RecordIterate(const Standing& now) {
  ++idle_passes_;
  const bool vanishes =
      NearZero(now.objective) &&
      std::abs(now.objective) <= kVanishingShare * std::abs(record_objective_);
  vanishing_iterations_ = vanishes ? vanishing_iterations_ + 1 : 0;
  if (record_objective_ - now.objective > ClearChange(now)) {
    contradiction_ = {};
  }
  if (now.objective < record_objective_ - now.forecast.rounding) {
    record_objective_ = now.objective;
    idle_passes_ = 0;
  }
  if (now.stationarity < kStationarityRecord * record_stationarity_) {
    record_stationarity_ = now.stationarity;
    idle_passes_ = 0;
  }
  ++crawling_iterations_;
  if (now.stationarity < kCrawlStationarity * crawl_stationarity_ ||
      crawl_objective_ - now.objective >
          kCrawlDecrease * std::abs(now.objective)) {
    crawl_stationarity_ = std::min(crawl_stationarity_, now.stationarity);
    crawl_objective_ = now.objective;
    crawling_iterations_ = 0;
  }
}

void Termination::RecordRejection(const Standing& now, double descent,
                                  double trial_objective) {
  ++idle_passes_;
  contradiction_.See(descent, trial_objective - now.objective, ClearChange(now),
                     now.forecast);
}

void Termination::RecordFreshStart(const Standing& now) {
  fresh_objective_ = now.objective;
  idle_passes_ = passed_tests_ = crawling_iterations_ = 0;
}

bool Termination::GainedSinceFreshStart(const Standing& now) const {
  return fresh_objective_ - now.objective > ClearChange(now);
}

Ending Termination::AtIterate(const Standing& now) const {
  if (settings_.tolerance_given && ToleranceReached(now)) {
    return {Status::kOk, Criterion::kTolerance};
  }
  if (StallReached()) return {Status::kStalled};
  return {};
}

Ending Termination::OnForecast(const Standing& now) {
  if (ToleranceReached(now) &&
      (settings_.tolerance_given || NegligibleDecreaseReached(now))) {
    return Usable(now);
  }
  const Criterion criterion = RelativeTestReached(now);
  passed_tests_ = criterion != Criterion::kNone ? passed_tests_ + 1 : 0;
  if (passed_tests_ >= confirmations_ && now.exact) {
    return {Status::kOk, criterion};
  }
  return {};
}

bool Termination::IdleLimitReached(const Standing& now, double descent) const {
  const bool near_rounding = descent <= kRoundingSlack * now.forecast.rounding;
  return idle_passes_ >=
         (near_rounding ? kIdlePassesAtRounding : kMostIdlePasses);
}

Ending Termination::WithoutProgress(const Standing& now, bool restarted) const {
  if (settings_.tolerance_given && ToleranceReached(now)) return Usable(now);
  if (NegligibleDecreaseReached(now)) return Usable(now);
  if (!restarted) return {};
  if (NearZero(now.objective) && now.stationarity <= kSmallGradient)
    return Usable(now);
  if (contradiction_.found() ||
      (contradiction_.at_wall() && now.stationarity > kSmallGradient)) {
    return {Status::kSearchFailed};
  }
  // Only a search that was carried to its end shows that no step gains.
  if (!now.forecast.solved || idle_passes_ >= kMostIdlePasses) {
    return {Status::kStalled};
  }
  return Usable(now);
}

Ending Termination::Usable(const Standing& now) const {
  if (ToleranceReached(now)) {
    return {Status::kOk, settings_.tolerance_given ? Criterion::kTolerance
                                                   : Criterion::kAnyUnits};
  }
  const Criterion criterion = RelativeTestReached(now);
  if (criterion != Criterion::kNone && now.exact)
    return {Status::kOk, criterion};
  return {Status::kPrecisionLimit};
}

Criterion Termination::RelativeTestReached(const Standing& now) const {
  if (RelativeStepReached(now)) return Criterion::kRelativeStep;
  return RelativeDecreaseReached(now) ? Criterion::kRelativeDecrease
                                      : Criterion::kNone;
}

bool Termination::ToleranceReached(const Standing& now) const {
  return now.stationarity <= settings_.tolerance &&
         (now.exact || now.stationarity == 0);
}

bool Termination::NegligibleDecreaseReached(const Standing& now) const {
  const double negligible = std::max(
      kNegligibleDecrease * std::abs(now.objective), now.forecast.rounding);
  return (now.forecast.solved && Expected(now.forecast) <= negligible) ||
         ZeroObjectiveReached(now);
}

bool Termination::ZeroObjectiveReached(const Standing& now) const {
  return now.stationarity <= kSmallGradient &&
         NearZero(now.forecast.decrease) &&
         (vanishing_iterations_ >= kVanishingIterations || now.objective == 0);
}

bool Termination::NearZero(double value) const {
  return std::abs(value) < kZeroObjective * std::abs(first_objective_);
}

bool Termination::RelativeStepReached(const Standing& now) const {
  return now.forecast.solved &&
         now.forecast.relative_step < settings_.relative_step_tolerance;
}

bool Termination::RelativeDecreaseReached(const Standing& now) const {
  const double tolerance = settings_.relative_decrease_tolerance;
  return (now.forecast.solved &&
          Expected(now.forecast) < tolerance * std::abs(now.objective)) ||
         (tolerance > 0 && ZeroObjectiveReached(now));
}

bool Termination::StallReached() const {
  return settings_.stop_on_stall && crawling_iterations_ >= kStalledIterations;
}

void Termination::Visit(Archive& archive) {
  contradiction_.Visit(archive);
  archive.OptionalNumber("search.first_objective", first_objective_);
  archive.OptionalNumber("search.fresh_objective", fresh_objective_);
  archive.OptionalCount("search.passed_tests", passed_tests_);
  archive.OptionalCount("search.vanishing_iterations", vanishing_iterations_);
  archive.OptionalCount("search.idle_passes", idle_passes_);
  archive.OptionalNumber("search.record_objective", record_objective_);
  archive.OptionalNumber("search.record_stationarity", record_stationarity_);
  archive.OptionalCount("search.crawling_iterations", crawling_iterations_);
  archive.OptionalNumber("search.crawl_stationarity", crawl_stationarity_);
  archive.OptionalNumber("search.crawl_objective", crawl_objective_);
}

}  // namespace proxmesh::internal
