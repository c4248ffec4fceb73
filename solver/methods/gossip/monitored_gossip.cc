#include "solver/methods/gossip/monitored_gossip.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/graph/contraction.h"
#include "solver/methods/gossip/lipschitz.h"
#include "solver/methods/gossip/monitor.h"
#include "solver/network/setup.h"

namespace proxmesh::internal {
namespace {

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
    const double contraction =
        automatic || settings.stop_on_stall ? SharedContraction() : kAbsent;
    double factor = 0;
    if (automatic) {
      const Lipschitz lipschitz = FindLipschitz(context_, points);
      factor = gossip_->StepFactor(contraction);
      gossip_->Reset(factor / lipschitz.value, lipschitz.estimated);
    } else {
      gossip_->Reset(settings.step, false);
    }
    control_.Start(points.col(0), contraction, factor);
    gossip_->Start(points);
    fallback_ = points;
    context_.progress.step = gossip_->step();
  }

  Status Iterate() override {
    if (!context_.FitsRoundLimit(gossip_->Rounds(k_ + 1))) {
      return Status::kRoundLimit;
    }
    converged_ = false;
    if (context_.progress.step != gossip_->step()) {
      gossip_->set_step(context_.progress.step);
    }
    context_.network.CompleteMonitoringPeriod();
    if (!monitor_.active() && k_ % context_.settings.check_interval == 0 &&
        !Measured()) {
      monitor_.Begin(k_);
    }
    gossip_->Iterate(++k_);
    ++context_.progress.counters.iterations;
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
    archive.Array("gossip.fallback", fallback_);
    archive.Number("gossip.least_residual", least_residual_);
    gossip_->Visit(archive);
    control_.Visit(archive);
    monitor_.Visit(archive);
  }

 private:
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
    if (verdict->action == Verdict::Action::kRestart) {
      gossip_->Restart(monitor_.point(), verdict->step);
    } else if (verdict->measures.residual() <= 10 * least_residual_) {
      least_residual_ = std::min(least_residual_, verdict->measures.residual());
      fallback_.col(0) = context_.progress.solution;
    }
    // A new step waits for the next iteration, since it moves next's estimates.
    context_.progress.step = verdict->step;
    converged_ = verdict->status == Status::kOk;
    return verdict->status;
  }

  Context context_;
  std::unique_ptr<Gossip> gossip_;
  StepControl control_;
  Monitor monitor_;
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
