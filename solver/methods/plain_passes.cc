// Passes in which every agent evaluates its loss at all of x.
#include "solver/methods/passes.h"
#include "solver/minimizer/pass_sums.h"

namespace proxmesh::internal {
namespace {

class PlainPasses : public Passes {
 public:
  explicit PlainPasses(const Context& context)
      : context_(context),
        n_(context.agents.dimension()),
        // No pass is larger than the first.
        relay_(context.network, 1 + SumsOf(true).room(), Verdict::kSize + n_) {
    relay_.set_merger([this](const double* from, double* into) {
      if (carrying_ == Carrying::kStarts) {
        VectorView(into, n_) += ConstVectorView(from, n_);
      } else {
        SumsOf(carrying_ == Carrying::kFirstPass).Merge(from, into);
      }
    });
  }

  Relay& relay() override { return relay_; }
  int64_t num_unknowns() const override { return n_; }
  int64_t query_size() const override { return n_; }

  std::unique_ptr<Minimizer> MakeMinimizer() override {
    return std::make_unique<Minimizer>(n_, context_.regularizer,
                                       context_.settings, context_.plan,
                                       Manifolds(), context_.deadline);
  }

  void GatherStarts(const Matrix& starts) override {
    for (int32_t i = 0; i < context_.agents.size(); ++i) {
      VectorView(relay_.contribution(i), n_) = starts.col(i);
    }
    carrying_ = Carrying::kStarts;
    relay_.StartGather(0, n_);
  }

  // The mean, in which equal starts keep their bits.
  Vector ReadStart(const Matrix& starts) override {
    const double m = context_.network.placement().num_agents();
    const auto own = starts.col(0).array();
    const auto mean = ConstVectorView(relay_.total(), n_).array() / m;
    return ((mean - own).abs() <= m * kEpsilon * own.abs()).select(own, mean);
  }

  void GatherPass(const Vector& query, bool first) override {
    const PassSums sums = SumsOf(first);
    Agents& agents = context_.agents;
    agents.Pass([&](int32_t i) {
      double* out = relay_.contribution(i);
      out[0] = context_.progress.own_request.code();
      sums.Fill(agents.loss(i), agents.id(i), 1, query.data(),
                first ? Retreat::kImpossible : Retreat::kPossible, out + 1);
    });
    carrying_ = first ? Carrying::kFirstPass : Carrying::kLaterPass;
    relay_.StartGather(1, sums.size());
  }

  Decision Tell(Minimizer& minimizer) override {
    return minimizer.Tell(relay_.total() + 1);
  }
  void Accept(Vector& query) override {
    context_.progress.solution.swap(query);
  }
  const double* solution() const override {
    return context_.progress.solution.data();
  }

  void Visit(Archive& archive) override {
    if (!archive.Has("newton.carrying")) return;
    archive.Integer("newton.carrying", carrying_,
                    static_cast<int>(Carrying::kLaterPass));
  }

 private:
  enum class Carrying { kStarts, kFirstPass, kLaterPass };

  PassSums SumsOf(bool first) const {
    return {n_, context_.plan.GatherOf(first)};
  }

  Context context_;
  int64_t n_;
  Relay relay_;
  Carrying carrying_ = Carrying::kStarts;
};

}  // namespace

std::unique_ptr<Passes> MakePlainPasses(const Context& context) {
  return std::make_unique<PlainPasses>(context);
}

}  // namespace proxmesh::internal
