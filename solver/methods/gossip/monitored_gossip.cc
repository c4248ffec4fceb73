#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "solver/graph/contraction.h"
#include "solver/methods/gossip/lag_meter.h"
#include "solver/methods/gossip/lipschitz.h"
#include "solver/methods/gossip/monitor.h"
#include "solver/network/setup.h"

namespace proxmesh::internal {
namespace {

// The lag, in rounds, up to which an automatic step is taken in full.
constexpr double kHarmlessLag = 0.8;

class MonitoredGossip : public Method {
 public:
  MonitoredGossip(const Context& context, std::unique_ptr<Gossip> gossip)
      : context_(context),
        gossip_(std::move(gossip)),
        control_(context.settings, *gossip_),
        monitor_(context, *gossip_, control_),
        fallback_(gossip_->estimates()) {
    context.network.set_rider(&monitor_);
  }

  void Start(const Matrix& points) override {
    const Settings& settings = context_.settings;
    const bool automatic = settings.step == 0;
    if (automatic && gossip_->feels_lag()) StartLagMeter();
    const double contraction =
        !lag_meter_ && (automatic || settings.stop_on_stall)
            ? SharedContraction()
            : kAbsent;
    double factor = 0;
    if (automatic) {
      const Lipschitz lipschitz = FindLipschitz(context_, points);
      factor = gossip_->StepFactor();
      gossip_->Reset(factor / lipschitz.value, lipschitz.estimated);
    } else {
      gossip_->Reset(settings.step, false);
    }
    control_.Start(points.col(0), contraction, factor);
    gossip_->Start(points);
    fallback_ = points;
    context_.progress.first_objective = BoundOnFirstObjective(points);
    Advise(gossip_->step());
  }

  Status Iterate() override {
    if (!context_.FitsRoundLimit(gossip_->Rounds(k_ + 1))) {
      return Status::kRoundLimit;
    }
    converged_ = false;
    gossip_->SetStep(advised_step_, Pace());
    context_.network.CompleteMonitoringPeriod();
    if (!monitor_.active() && k_ % context_.settings.check_interval == 0 &&
        !Measured()) {
      monitor_.Begin(k_);
    }
    Network& network = context_.network;
    if (lag_meter_) lag_meter_->See(network.sequence().At(network.clock()));
    gossip_->Iterate(++k_);
    ++context_.progress.counters.iterations;
    Advise(advised_step_);
    return Obey();
  }

  bool Measure() override {
    // A verdict to go back leaves new estimates to measure.
    do {
      monitor_.Begin(k_);
      if (!context_.network.Carry(monitor_, Network::Purpose::kMonitoring)) {
        return false;
      }
      Obey();
    } while (!Measured());
    return converged_;
  }

  void Recover(Status error) noexcept override {
    const bool far_out = gossip_->estimates().cwiseAbs().maxCoeff() >
                         100 * (1 + fallback_.cwiseAbs().maxCoeff());
    fell_back_ =
        error == Status::kDomain || (error == Status::kNotFinite && far_out);
  }

  const double* Estimate(int32_t local) const override {
    if (fell_back_)
      return fallback_.col(least_residual_ < kInfinity ? 0 : local).data();
    return (converged_ ? monitor_.snapshot() : gossip_->estimates())
        .col(local)
        .data();
  }

  void Visit(Archive& archive) override {
    archive.Integer("gossip.iteration", k_,
                    context_.progress.counters.iterations);
    archive.Integer("gossip.converged", converged_);
    archive.Check(context_.progress.step > 0, "step");
    if (archive.loading()) advised_step_ = context_.progress.step;
    archive.OptionalNumber("gossip.advised_step", advised_step_);
    archive.Check(advised_step_ > 0, "gossip.advised_step");
    // A solve that began without the meter has the lag in its step.
    if (archive.loading() && archive.Has("lag.lag")) StartLagMeter();
    if (lag_meter_) lag_meter_->Visit(archive);
    archive.Array("gossip.fallback", fallback_);
    archive.Number("gossip.least_residual", least_residual_);
    gossip_->Visit(archive);
    control_.Visit(archive);
    monitor_.Visit(archive);
  }

 private:
  void StartLagMeter() {
    lag_meter_.emplace(context_.network.sequence().num_agents());
  }

  double Pace() const {
    return lag_meter_ ? kHarmlessLag / std::max(kHarmlessLag, lag_meter_->lag())
                      : 1;
  }

  // A new step waits for the next iteration, since it moves next's estimates.
  void Advise(double step) {
    advised_step_ = step;
    context_.progress.step = step * Pace();
  }

  // The first measurement may not arrive before the run ends. Until it does,
  // the largest of the agents' own objectives stands in, if Start found them.
  double BoundOnFirstObjective(const Matrix& points) {
    const Vector& values = gossip_->start_values();
    if (values.size() == 0) return kAbsent;
    double largest = -kInfinity;
    for (Eigen::Index i = 0; i < values.size(); ++i) {
      largest = std::max(largest, values[i] + context_.regularizer.Value(
                                                  points.col(i).data()));
    }
    return SetupMaximum(context_.network.mailbox(), largest);
  }

  // Processes on different CPUs could round it differently.
  double SharedContraction() {
    Network& network = context_.network;
    if (!network.sequence().known_ahead()) return kAbsent;
    return SetupMaximum(network.mailbox(),
                        network.placement().IsLocal(kRootAgent)
                            ? ContractionPerRound(network.sequence())
                            : 0);
  }

  bool Measured() const {
    const Progress& progress = context_.progress;
    return progress.measured_iteration == progress.counters.iterations;
  }

  // Follows the monitor's verdict, if one has come.
  Status Obey() {
    const std::optional<Verdict> verdict = monitor_.TakeVerdict();
    if (!verdict) return Status::kRunning;
    const bool first_measurement = least_residual_ == kInfinity;
    if (verdict->action == Verdict::Action::kRestart) {
      gossip_->Restart(monitor_.point(), verdict->step);
    } else if (verdict->measures.residual() <= 10 * least_residual_) {
      least_residual_ = std::min(least_residual_, verdict->measures.residual());
      fallback_.col(0) = context_.progress.solution;
    }
    if (first_measurement) {
      double& first = context_.progress.first_objective;
      first = std::fmin(first, verdict->measures.objective);
    }
    Advise(verdict->step);
    converged_ = verdict->status == Status::kOk;
    return verdict->status;
  }

  Context context_;
  std::unique_ptr<Gossip> gossip_;
  StepControl control_;
  Monitor monitor_;
  std::optional<LagMeter> lag_meter_;
  double advised_step_ = 0;
  // The start points, until the first column takes the latest measured mean
  // that was not blowing up.
  Matrix fallback_;
  double least_residual_ = kInfinity;
  bool fell_back_ = false;
  int64_t k_ = 0;  // Iterations since the start.
  bool converged_ = false;
};

}  // namespace

std::unique_ptr<Method> MakeMonitoredGossip(const Context& context,
                                            std::unique_ptr<Gossip> gossip) {
  return std::make_unique<MonitoredGossip>(context, std::move(gossip));
}

}  // namespace proxmesh::internal
