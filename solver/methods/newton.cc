#include "solver/methods/newton.h"

#include <algorithm>
#include <optional>

#include "solver/minimizer/minimizer.h"
#include "solver/minimizer/pass_sums.h"
#include "solver/network/relay.h"

namespace proxmesh::internal {
namespace {

class Newton : public Method {
 public:
  explicit Newton(const Context& context)
      : context_(context),
        n_(context.agents.dimension()),
        // No pass is larger than the first. A request precedes its sums.
        relay_(context.network,
               1 + PassSums(n_, context.plan.GatherOf(true)).room(),
               Verdict::kSize + n_),
        trial_(Vector::Zero(n_)) {
    relay_.set_merger([this](const double* from, double* into) {
      if (stage_ == Stage::kAveraging) {
        VectorView(into, n_) += ConstVectorView(from, n_);
      } else {
        sums().Merge(from, into);
      }
    });
    if (relay_.at_root()) {
      minimizer_.emplace(n_, context.regularizer, context.settings,
                         context.plan);
    }
  }

  void Start(const Matrix& points) override { starts_ = points; }

  Status Iterate() override {
    if (context_.settings.max_rounds > 0 &&
        !context_.FitsRoundLimit(
            planned() ? relay_.RoundsAhead(context_.network.clock(),
                                           stage_ != Stage::kEnded)
                      : 1)) {
      return Status::kRoundLimit;
    }
    return Advance(Network::Purpose::kMethod);
  }

  // Every iterate is measured already, but for a start that none has seen.
  bool Measure() override {
    Status status = Status::kRunning;
    if (stage_ == Stage::kSearching && !relay_.active() &&
        context_.progress.measures.stationarity <=
            context_.settings.tolerance) {
      // The tolerance may be new, and only the root knows if the point will do.
      stage_ = Stage::kEnded;
      return Advance(Network::Purpose::kMonitoring) == Status::kOk;
    }
    while (stage_ < Stage::kSearching) {
      status = Advance(Network::Purpose::kMonitoring);
      if (relay_.active()) break;
    }
    return status == Status::kOk;
  }

  const double* Estimate(int32_t local) const override {
    return stage_ < Stage::kSearching ? starts_.col(local).data()
                                      : context_.progress.solution.data();
  }

  void Visit(Archive& archive) override {
    archive.Integer("newton.stage", stage_, static_cast<int>(Stage::kEnded));
    if (stage_ < Stage::kSearching) {
      starts_.resize(n_, context_.agents.size());
      archive.Array("newton.starts", starts_);
    }
    archive.Array("newton.trial", trial_);
    if (minimizer_) minimizer_->Visit(archive);
    if (!planned()) relay_.Visit(archive);
  }

 private:
  enum class Stage { kAveraging, kFirstPass, kSearching, kEnded };

  bool planned() const { return context_.network.sequence().known_ahead(); }

  // One gather and one broadcast. If their routes are not planned, they may be
  // called off, and the next call takes them up again.
  Status Advance(Network::Purpose purpose) {
    if (!relay_.active()) StartGather();
    if (!relay_.broadcasting()) {
      if (!Carry(purpose)) return Status::kRunning;
      StartBroadcast();
    }
    if (!Carry(purpose)) return Status::kRunning;
    return Obey(Verdict::Read(relay_.message()));
  }

  bool Carry(Network::Purpose purpose) {
    const int64_t limit = context_.settings.max_rounds;
    if (limit == 0 || purpose != Network::Purpose::kMethod) {
      return context_.network.Carry(relay_, purpose);
    }
    return context_.network.Carry(relay_, purpose,
                                  limit - context_.progress.counters.rounds);
  }

  void StartGather() {
    if (stage_ == Stage::kAveraging) {
      for (int32_t i = 0; i < context_.agents.size(); ++i) {
        VectorView(relay_.contribution(i), n_) = starts_.col(i);
      }
      relay_.StartGather(0, n_);
    } else if (stage_ != Stage::kEnded) {
      context_.agents.Pass([this](int32_t i) { Contribute(i); });
      relay_.StartGather(1, sums().size());
    }
  }

  void StartBroadcast() {
    if (minimizer_) {
      Decide().Write(relay_.message());
      VectorView(relay_.message() + Verdict::kSize, n_) = minimizer_->trial();
    }
    relay_.StartBroadcast(Verdict::kSize + n_);
  }

  PassSums sums() const {
    return {n_, context_.plan.GatherOf(stage_ == Stage::kFirstPass)};
  }

  void Contribute(int32_t local) {
    double* out = relay_.contribution(local);
    out[0] = context_.progress.own_request.code();
    sums().Fill(
        context_.agents.loss(local), context_.agents.id(local), 1,
        trial_.data(),
        stage_ == Stage::kFirstPass ? Retreat::kImpossible : Retreat::kPossible,
        out + 1);
  }

  Verdict Decide() {
    if (stage_ == Stage::kEnded) return VerdictOf(minimizer_->Resume());
    const double* total = relay_.total();
    if (stage_ == Stage::kAveraging) {
      // Equal starts keep their bits.
      const double m = context_.network.placement().num_agents();
      const auto own = starts_.col(0).array();
      const auto mean = ConstVectorView(total, n_).array() / m;
      trial_ =
          ((mean - own).abs() <= m * kEpsilon * own.abs()).select(own, mean);
      minimizer_->Start(trial_);
      return {};
    }
    Verdict verdict = VerdictOf(minimizer_->Tell(total + 1));
    verdict.request = total[0];
    return verdict;
  }

  static Verdict VerdictOf(const Decision& decision) {
    Verdict verdict = {decision.measures, decision.step};
    verdict.status = decision.ending.status;
    verdict.criterion = decision.ending.criterion;
    if (decision.accepted) {
      verdict.action = decision.flat ? Verdict::Action::kAcceptFlat
                                     : Verdict::Action::kAccept;
    }
    return verdict;
  }

  Status Obey(const Verdict& verdict) {
    Progress& progress = context_.progress;
    if (verdict.action != Verdict::Action::kNone) {
      if (stage_ == Stage::kSearching) {
        ++progress.counters.iterations;
      } else {
        progress.first_objective = verdict.measures.objective;
      }
      progress.flat = verdict.action == Verdict::Action::kAcceptFlat;
      progress.solution.swap(trial_);
      progress.measured_iteration = progress.counters.iterations;
      progress.measures = verdict.measures;
      progress.step = verdict.step;
      starts_.resize(0, 0);
    }
    trial_ = ConstVectorView(relay_.message() + Verdict::kSize, n_);
    progress.criterion = verdict.criterion;
    progress.agreed_request = Request(verdict.request);
    if (verdict.status != Status::kRunning) {
      stage_ = Stage::kEnded;
    } else {
      stage_ =
          stage_ == Stage::kAveraging ? Stage::kFirstPass : Stage::kSearching;
    }
    return verdict.status;
  }

  Context context_;
  int64_t n_;
  Relay relay_;
  Stage stage_ = Stage::kAveraging;
  Matrix starts_;
  Vector trial_;
  std::optional<Minimizer> minimizer_;  // At the root alone.
};

}  // namespace

std::unique_ptr<Method> MakeNewton(const Context& context) {
  return std::make_unique<Newton>(context);
}

}  // namespace proxmesh::internal
