// NEXT (Di Lorenzo and Scutari 2016), where Y tracks the mean gradient. In the
// push-sum form of SONATA (Scutari and Sun 2019), with r = k^-p:
//
//   Z = X + r (prox(X - a Y) - X);   w' = A(t) w;   X' = A(t) (w Z) / w';
//   Y' = (A(t) (w Y) + G(X') - G(X)) / w'.
//
// On an undirected sequence the mass w stays 1, and is left out.
#include <cmath>

#include "solver/methods/gossip/gossip.h"

namespace proxmesh::internal {
namespace {

class Next : public Gossip {
 public:
  explicit Next(const Context& context)
      : Gossip(context),
        push_sum_(context.network.sequence().directed()),
        state_(2 * dimension_ + (push_sum_ ? 1 : 0), estimates_.cols()),
        gradients_(estimates_.rows(), estimates_.cols()),
        old_gradients_(estimates_.rows(), estimates_.cols()),
        target_(dimension_) {}

  // The tracker is late by the time that gossip takes to mix.
  bool feels_lag() const override { return true; }
  bool biased() const override { return false; }

  double Relaxation(int64_t k) const override {
    return std::pow(static_cast<double>(k), -context_.settings.step_decay);
  }

  void Start(const Matrix& points) override {
    if (push_sum_) mass().setOnes();
    x() = points;
    if (context_.has_values()) start_values_.resize(points.cols());
    Gradients(state_, gradients_,
              context_.has_values() ? start_values_.data() : nullptr);
    y() = gradients_;
    UpdateEstimates();
  }

  void Iterate(int64_t k) override {
    const double relaxation = Relaxation(k);
    if (relaxation == 1) {
      x() = estimates_;
    } else {
      x() += relaxation * (estimates_ - x());
    }
    if (push_sum_) state_.topRows(2 * dimension_).array().rowwise() *= mass();
    context_.network.Mix(state_);
    if (push_sum_) x().array().rowwise() /= mass();
    // A mean of points on a bound can round to just outside it.
    for (Eigen::Index i = 0; i < state_.cols(); ++i) {
      context_.regularizer.ClipToBounds(state_.col(i).data());
    }
    gradients_.swap(old_gradients_);
    Gradients(state_, gradients_);
    ProxToEstimates([this](int32_t i) {
      y().col(i) += gradients_.col(i) - old_gradients_.col(i);
      if (push_sum_) y().col(i) /= mass()[i];
      return Target(i);
    });
  }

  void Visit(Archive& archive) override {
    Gossip::Visit(archive);
    archive.Array("next.state", state_);
    archive.Array("next.gradients", gradients_);
  }

 private:
  using Mass = Eigen::Map<Eigen::Array<double, 1, Eigen::Dynamic>, 0,
                          Eigen::InnerStride<>>;

  Matrix::RowsBlockXpr x() { return state_.topRows(dimension_); }
  Matrix::RowsBlockXpr y() { return state_.middleRows(dimension_, dimension_); }
  Mass mass() {
    return {&state_(2 * dimension_, 0), state_.cols(),
            Eigen::InnerStride<>(state_.rows())};
  }

  const double* Target(int32_t i) {
    target_ = x().col(i) - paced_step() * y().col(i);
    return target_.data();
  }

  void OnNewStep() override { UpdateEstimates(); }
  void UpdateEstimates() {
    ProxToEstimates([this](int32_t i) { return Target(i); });
  }

  bool push_sum_;
  Matrix state_;  // X, Y and w, which travel as one message.
  Matrix gradients_;
  Matrix old_gradients_;
  Vector target_;  // One agent's X - a Y.
};

}  // namespace

std::unique_ptr<Gossip> MakeNext(const Context& context) {
  return std::make_unique<Next>(context);
}

}  // namespace proxmesh::internal
