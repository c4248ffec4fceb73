// Proximal decentralized gradient descent (Zeng and Yin 2018):
//
//   X <- prox(A(t) X - a G(X)).
#include <algorithm>

#include "solver/methods/gossip/gossip.h"

namespace proxmesh::internal {
namespace {

class ProxDgd : public Gossip {
 public:
  explicit ProxDgd(const Context& context)
      : Gossip(context),
        gradients_(estimates_.rows(), estimates_.cols()),
        mixed_(estimates_.rows(), estimates_.cols()) {}

  // Stability needs a L < 1 + the least eigenvalue of A(t), and that sum is at
  // least twice the least self-weight.
  double StepFactor() const override {
    Sequence& sequence = context_.network.sequence();
    if (!sequence.known_ahead()) return 0.25;
    constexpr int64_t kSampledRounds = 100;
    const int64_t rounds =
        sequence.period() > 0 ? sequence.period() : kSampledRounds;
    double least = 0.5;
    for (int64_t t = 0; t < rounds; ++t) {
      for (const double weight : sequence.At(t).self_weights) {
        least = std::min(least, weight);
      }
    }
    return 0.9 * 2 * least;
  }

  bool biased() const override { return true; }

  void Iterate(int64_t /*k*/) override {
    Gradients(estimates_, gradients_);
    mixed_ = estimates_;
    context_.network.Mix(mixed_);
    ProxToEstimates([this](int32_t i) {
      mixed_.col(i) -= paced_step() * gradients_.col(i);
      return mixed_.col(i).data();
    });
  }

 private:
  Matrix gradients_;
  Matrix mixed_;
};

}  // namespace

std::unique_ptr<Gossip> MakeProxDgd(const Context& context) {
  return std::make_unique<ProxDgd>(context);
}

}  // namespace proxmesh::internal
