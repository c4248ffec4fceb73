// The distributed proximal gradient method of Jiang, Zeng, Sun and Chen:
//
//   Q = X - a G(X);   k times, Q <- A(t) Q;   X = prox(Q).
#include <algorithm>
#include <cmath>

#include "solver/graph/contraction.h"
#include "solver/methods/gossip/gossip.h"
#include "solver/network/setup.h"

namespace proxmesh::internal {
namespace {

// c = 3 / ln(1 / gamma) leaves iteration k a disagreement of order k^-3.
double LogScheduleFactor(const Context& context) {
  if (context.settings.consensus_factor > 0) {
    return context.settings.consensus_factor;
  }
  Sequence& sequence = context.network.sequence();
  if (sequence.period() == 0) {
    Fail(Status::kMethod,
         "the log schedule needs the option consensus_factor on a sequence "
         "that does not repeat: take 3 / ln(1 / gamma), where a round shrinks "
         "disagreement by gamma");
  }
  // The floor keeps a whole period in an iteration where one period is exact.
  const double per_period =
      std::clamp(ContractionPerPeriod(sequence), 0.05, 1 - 1e-12);
  const auto period = static_cast<double>(sequence.period());
  return SetupMaximum(context.network.mailbox(),
                      3 * period / -std::log(per_period));
}

bool UsesCachedProduct(const Context& context) {
  const Sequence& sequence = context.network.sequence();
  const Settings& settings = context.settings;
  const bool possible = sequence.period() > 0 &&
                        sequence.num_agents() <= CachedProduct::kMaxAgents &&
                        !context.network.placement().distributed();
  if (settings.mixing == "cached" && !possible) {
    Fail(Status::kMethod,
         "mixing=cached needs one process, a periodic sequence and at most ",
         CachedProduct::kMaxAgents, " agents; use mixing=rounds");
  }
  if (settings.mixing != "auto") return settings.mixing == "cached";
  return possible && settings.consensus_schedule != "fixed";
}

class Dpg : public Gossip {
 public:
  explicit Dpg(const Context& context)
      : Gossip(context),
        fixed_(context.settings.consensus_schedule == "fixed"),
        moved_(estimates_.rows(), estimates_.cols()) {
    if (context.settings.consensus_schedule == "log") {
      log_factor_ = LogScheduleFactor(context);
    }
    if (UsesCachedProduct(context)) context.network.CacheProduct();
  }

  bool biased() const override { return fixed_; }

  int64_t Rounds(int64_t k) const override {
    if (fixed_) return context_.settings.consensus_rounds;
    if (log_factor_ == 0) return k;
    return static_cast<int64_t>(
        std::ceil(log_factor_ * std::log(static_cast<double>(k + 1))));
  }

  void Iterate(int64_t k) override {
    Gradients(estimates_, moved_);
    moved_ = estimates_ - paced_step() * moved_;
    context_.network.Mix(moved_, Rounds(k));
    ProxToEstimates([this](int32_t i) { return moved_.col(i).data(); });
  }

 private:
  bool fixed_;
  double log_factor_ = 0;
  Matrix moved_;  // Q
};

}  // namespace

std::unique_ptr<Gossip> MakeDpg(const Context& context) {
  return std::make_unique<Dpg>(context);
}

}  // namespace proxmesh::internal
