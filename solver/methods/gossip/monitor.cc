#include "solver/methods/gossip/monitor.h"

#include <algorithm>
#include <cmath>

namespace proxmesh::internal {
namespace {

// With the estimates go two symptoms; with the gradients, a request, a flag for
// overshooting, and the value.
constexpr int64_t kEstimatesHead = 2;
constexpr int64_t kGradientsHead = 3;
// A coordinate whose residual is this share of its steepest slope so far has
// about the square of it left to gain, in any units.
constexpr double kSettledShare = 1e-3;

}  // namespace

Monitor::Monitor(const Context& context, Gossip& gossip, StepControl& control)
    : context_(context),
      gossip_(gossip),
      control_(control),
      dimension_(context.agents.dimension()),
      relay_(context.network, kEstimatesHead + 3 * dimension_,
             Verdict::kSize + dimension_),
      measurer_(context.regularizer, dimension_),
      snapshot_(gossip.estimates()),
      mean_(Vector::Zero(dimension_)),
      point_(Vector::Zero(dimension_)),
      gradient_(dimension_),
      steepest_(Vector::Zero(dimension_)) {}

void Monitor::Begin(int64_t k) {
  method_iteration_ = k;
  iteration_ = context_.progress.counters.iterations;
  snapshot_ = gossip_.estimates();
  const Gossip::Symptoms symptoms = gossip_.TakeSymptoms();
  for (int32_t i = 0; i < context_.agents.size(); ++i) {
    VectorView(relay_.contribution(i), kEstimatesHead + 3 * dimension_)
        << symptoms.overshot,
        symptoms.secant, snapshot_.col(i), -snapshot_.col(i), snapshot_.col(i);
  }
  confirming_ = false;
  stage_ = Stage::kEstimates;
  relay_.StartGather(kEstimatesHead + 2 * dimension_, dimension_);
  Advance();
}

void Monitor::Deliver() {
  relay_.Deliver();
  Advance();
}

void Monitor::Advance() {
  while (!relay_.active()) {
    switch (stage_) {
      case Stage::kEstimates: ShareMean(); break;
      case Stage::kMean:
        mean_ = ConstVectorView(relay_.message(), dimension_);
        GatherGradients(mean_);
        break;
      case Stage::kGradients: ShareVerdict(); break;
      case Stage::kVerdict: ReadVerdict(); break;
      default: return;
    }
  }
}

void Monitor::ShareMean() {
  if (relay_.at_root()) {
    const double* total = relay_.total();
    symptoms_ = {total[0], total[1]};
    const double* range = total + kEstimatesHead;
    const double m = context_.network.placement().num_agents();
    disagreement_ = 0;
    for (int64_t j = 0; j < dimension_; ++j) {
      const double high = range[j];
      const double low = -range[dimension_ + j];
      // The clamp makes the mean exact wherever the agents agree.
      const double mean =
          std::max(low, std::min(range[2 * dimension_ + j] / m, high));
      relay_.message()[j] = mean;
      disagreement_ = std::max({disagreement_, high - mean, mean - low});
    }
  }
  stage_ = Stage::kMean;
  relay_.StartBroadcast(dimension_);
}

void Monitor::GatherGradients(const Vector& point) {
  const Retreat retreat =
      context_.settings.step == 0 ? Retreat::kPossible : Retreat::kImpossible;
  Agents& agents = context_.agents;
  agents.Pass([&](int32_t i) {
    double* out = relay_.contribution(i);
    out[0] = context_.progress.own_request.code();
    out[2] = 0;
    out[1] = !agents.Evaluate(i, point.data(), retreat,
                              context_.has_values() ? out + 2 : nullptr,
                              out + kGradientsHead);
  });
  stage_ = Stage::kGradients;
  relay_.StartGather(2, 1 + dimension_);
}

void Monitor::ShareVerdict() {
  if (relay_.at_root()) {
    const double* total = relay_.total();
    const double m = context_.network.placement().num_agents();
    const Vector& x = confirming_ ? point_ : mean_;
    gradient_ = ConstVectorView(total + kGradientsHead, dimension_) / m;
    symptoms_.overshot = std::max(symptoms_.overshot, total[1]);
    Measures measures;
    if (symptoms_.overshot == 0) {
      const double objective =
          context_.has_values()
              ? total[2] / m + context_.regularizer.Value(x.data())
              : kAbsent;
      measures = measurer_.At(x, gradient_, objective, disagreement_);
      steepest_ = steepest_.cwiseMax(gradient_.cwiseAbs());
    }
    Verdict verdict = confirming_ ? verdict_ : JudgeMean(measures);
    if (confirming_) verdict.action = Verdict::Action::kNone;
    if (confirming_ && Passes(measures)) {
      verdict.measures = measures;
      verdict.status = Status::kOk;
      const bool settled = (measurer_.residuals().array().abs() <=
                            kSettledShare * steepest_.array())
                               .all();
      verdict.criterion =
          settled ? Criterion::kTolerance : Criterion::kToleranceAlone;
    }
    verdict.request = total[0];
    verdict.Write(relay_.message());
    VectorView(relay_.message() + Verdict::kSize, dimension_) = point_;
  }
  stage_ = Stage::kVerdict;
  relay_.StartBroadcast(Verdict::kSize + dimension_);
}

Verdict Monitor::JudgeMean(const Measures& measures) {
  Verdict verdict = {measures, gossip_.step()};
  if (Passes(measures)) {
    verdict.action = Verdict::Action::kConfirm;
    point_ = measurer_.ProxGradient(mean_, gradient_, gossip_.step());
    return verdict;
  }
  const StepControl::Advice advice =
      control_.Review(method_iteration_, mean_, measures, symptoms_);
  verdict.step = advice.step;
  if (advice.stalled && context_.settings.stop_on_stall) {
    verdict.status = Status::kStalled;
  }
  if (advice.restart) {
    verdict.action = Verdict::Action::kRestart;
    point_ = control_.anchor();
  }
  return verdict;
}

bool Monitor::Passes(const Measures& measures) const {
  return std::islessequal(measures.stationarity, context_.settings.tolerance) &&
         std::islessequal(measures.disagreement, context_.settings.tolerance);
}

void Monitor::ReadVerdict() {
  verdict_ = Verdict::Read(relay_.message());
  point_ = ConstVectorView(relay_.message() + Verdict::kSize, dimension_);
  if (verdict_.action == Verdict::Action::kConfirm && !confirming_) {
    confirming_ = true;
    GatherGradients(point_);
  } else {
    stage_ = Stage::kDone;
  }
}

std::optional<Verdict> Monitor::TakeVerdict() {
  if (stage_ != Stage::kDone) return std::nullopt;
  stage_ = Stage::kIdle;
  Progress& progress = context_.progress;
  progress.agreed_request = Request(verdict_.request);
  if (verdict_.action == Verdict::Action::kRestart) return verdict_;
  // The user may have tightened the tolerance since the root's test.
  if (verdict_.status == Status::kOk && !Passes(verdict_.measures)) {
    return std::nullopt;
  }
  progress.solution = verdict_.status == Status::kOk ? point_ : mean_;
  progress.measured_iteration = iteration_;
  progress.measures = verdict_.measures;
  progress.criterion = verdict_.criterion;
  return verdict_;
}

void Monitor::Visit(Archive& archive) {
  archive.Integer("monitor.stage", stage_, static_cast<int>(Stage::kVerdict));
  archive.Integer("monitor.confirming", confirming_);
  archive.Integer("monitor.method_iteration", method_iteration_);
  archive.Integer("monitor.iteration", iteration_);
  archive.Array("monitor.snapshot", snapshot_);
  archive.Array("monitor.mean", mean_);
  archive.Array("monitor.point", point_);
  archive.Bytes("monitor.verdict", &verdict_, sizeof verdict_);
  archive.Number("monitor.overshot", symptoms_.overshot);
  archive.Number("monitor.secant", symptoms_.secant);
  archive.Number("monitor.disagreement", disagreement_);
  if (archive.Has("monitor.steepest"))
    archive.Array("monitor.steepest", steepest_);
  relay_.Visit(archive);
  archive.Check(relay_.active() == (stage_ != Stage::kIdle), "monitor.stage");
}

}  // namespace proxmesh::internal
