#include "solver/methods/newton.h"

#include <algorithm>
#include <optional>

#include "solver/minimizer/search.h"
#include "solver/network/relay.h"

namespace proxmesh::internal {
namespace {

// A request, a flag for leaving the domain, and the value precede the gradient.
constexpr int64_t kPassHead = 3;

class Newton : public Method {
 public:
  explicit Newton(const Context& context)
      : context_(context),
        n_(context.agents.dimension()),
        curvature_(context.has_curvature && context.settings.curvature),
        relay_(context.network, kPassHead + n_ + (curvature_ ? n_ * n_ : 0),
               Verdict::kSize + n_),
        trial_(Vector::Zero(n_)) {
    if (relay_.at_root()) {
      search_.emplace(n_, context.regularizer, context.settings, curvature_);
    }
  }

  void Start(const Matrix& points) override { starts_ = points; }

  Status Iterate() override {
    if (context_.settings.max_rounds > 0 &&
        !context_.FitsRoundLimit(relay_.RoundsAhead(context_.network.clock(),
                                                    stage_ != Stage::kEnded))) {
      return Status::kRoundLimit;
    }
    return Advance(Network::Purpose::kMethod);
  }

  // Every iterate is measured already, but for a start that none has seen.
  bool Measure() override {
    Status status = Status::kRunning;
    if (stage_ == Stage::kSearching &&
        context_.progress.measures.stationarity <=
            context_.settings.tolerance) {
      // The tolerance may be new, and only the root knows if the point will do.
      stage_ = Stage::kEnded;
      return Advance(Network::Purpose::kMonitoring) == Status::kOk;
    }
    while (stage_ < Stage::kSearching) {
      status = Advance(Network::Purpose::kMonitoring);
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
    if (search_) search_->Visit(archive);
  }

 private:
  enum class Stage { kAveraging, kFirstPass, kSearching, kEnded };

  // One gather and one broadcast.
  Status Advance(Network::Purpose purpose) {
    if (stage_ == Stage::kAveraging) {
      for (int32_t i = 0; i < context_.agents.size(); ++i) {
        VectorView(relay_.contribution(i), n_) = starts_.col(i);
      }
      relay_.StartGather(0, n_);
    } else if (stage_ != Stage::kEnded) {
      context_.agents.Pass([this](int32_t i) { Contribute(i); });
      relay_.StartGather(2, 1 + n_ + (curvature_ ? n_ * (n_ + 1) / 2 : 0));
    }
    context_.network.Carry(relay_, purpose);
    if (search_) {
      Decide().Write(relay_.message());
      VectorView(relay_.message() + Verdict::kSize, n_) = search_->trial().x;
    }
    relay_.StartBroadcast(Verdict::kSize + n_);
    context_.network.Carry(relay_, purpose);
    return Obey(Verdict::Read(relay_.message()));
  }

  void Contribute(int32_t local) {
    double* out = relay_.contribution(local);
    double* matrix = curvature_ ? out + kPassHead + n_ : nullptr;
    const Retreat retreat =
        stage_ == Stage::kFirstPass ? Retreat::kImpossible : Retreat::kPossible;
    out[0] = context_.progress.own_request.code();
    out[1] = !context_.agents.Evaluate(local, trial_.data(), retreat, out + 2,
                                       out + kPassHead, matrix);
    // Only the lower triangle travels, packed by columns.
    double* packed = curvature_ ? matrix + n_ : nullptr;
    for (int64_t j = 1; curvature_ && j < n_; ++j) {
      packed = std::copy(matrix + j * n_ + j, matrix + (j + 1) * n_, packed);
    }
  }

  Verdict Decide() {
    if (stage_ == Stage::kEnded) return search_->Resume();
    const double* total = relay_.total();
    const double m = context_.network.placement().num_agents();
    Point& trial = search_->trial();
    if (stage_ == Stage::kAveraging) {
      // Equal starts keep their bits.
      const auto own = starts_.col(0).array();
      const auto mean = ConstVectorView(total, n_).array() / m;
      trial.x =
          ((mean - own).abs() <= m * kEpsilon * own.abs()).select(own, mean);
      search_->Begin();
      return {};
    }
    trial.loss = total[1] > 0 ? kInfinity : total[2] / m;
    trial.gradient = ConstVectorView(total + kPassHead, n_) / m;
    const double* packed = total + kPassHead + n_;
    for (int64_t j = 0; curvature_ && j < n_; ++j) {
      for (int64_t i = j; i < n_; ++i) {
        trial.curvature(i, j) = trial.curvature(j, i) = *packed++ / m;
      }
    }
    Verdict verdict = search_->Review();
    verdict.request = total[0];
    return verdict;
  }

  Status Obey(const Verdict& verdict) {
    Progress& progress = context_.progress;
    if (verdict.action == Verdict::Action::kAccept) {
      if (stage_ == Stage::kSearching) ++progress.counters.iterations;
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
  bool curvature_;
  Relay relay_;
  Stage stage_ = Stage::kAveraging;
  Matrix starts_;
  Vector trial_;
  std::optional<Search> search_;  // At the root alone.
};

}  // namespace

std::unique_ptr<Method> MakeNewton(const Context& context) {
  return std::make_unique<Newton>(context);
}

}  // namespace proxmesh::internal
