#include "solver/methods/gossip/gossip.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace proxmesh::internal {

Gossip::Gossip(const Context& context)
    : context_(context),
      dimension_(context.agents.dimension()),
      estimates_(Matrix::Zero(dimension_, context.agents.size())),
      fresh_estimates_(dimension_, context.agents.size()),
      overshot_(context.agents.size()) {}

void Gossip::Reset(double step, bool watch_secants) {
  step_ = step;
  const int64_t rows = watch_secants ? dimension_ : 0;
  previous_points_.setZero(rows, estimates_.cols());
  previous_gradients_.setZero(rows, estimates_.cols());
}

void Gossip::Restart(const Vector& point, double step) {
  step_ = step;
  estimates_.colwise() = point;
  Start(estimates_);
  symptoms_ = {};
  previous_points_.setConstant(kAbsent);
}

void Gossip::SetStep(double step, double pace) {
  if (step == step_ && pace == pace_) return;
  step_ = step;
  pace_ = pace;
  OnNewStep();
}

Gossip::Symptoms Gossip::TakeSymptoms() { return std::exchange(symptoms_, {}); }

void Gossip::Gradients(const Matrix& points, Matrix& gradients,
                       double* values) {
  const Retreat retreat = context_.settings.step == 0 && evaluated_
                              ? Retreat::kPossible
                              : Retreat::kImpossible;
  Agents& agents = context_.agents;
  agents.Pass([&](int32_t i) {
    double* value = values != nullptr ? values + i : nullptr;
    overshot_[i] = !agents.Evaluate(i, points.col(i).data(), retreat, value,
                                    gradients.col(i).data());
  });
  if (std::count(overshot_.begin(), overshot_.end(), 1) > 0) {
    symptoms_.overshot = 1;
  }
  if (previous_points_.size() > 0) WatchSecants(points, gradients);
  evaluated_ = true;
}

void Gossip::WatchSecants(const Matrix& points, const Matrix& gradients) {
  for (Eigen::Index i = 0; evaluated_ && i < points.cols(); ++i) {
    const auto x = points.col(i).head(dimension_);
    const double moved = (x - previous_points_.col(i)).norm();
    const double change =
        (gradients.col(i) - previous_gradients_.col(i)).norm();
    // Smaller differences are mostly rounding.
    if (std::isgreater(moved, 1e-6 * x.norm()) &&
        change > 1e-6 * gradients.col(i).norm()) {
      symptoms_.secant = std::max(symptoms_.secant, change / moved);
    }
  }
  previous_points_ = points.topRows(dimension_);
  previous_gradients_ = gradients;
}

void Gossip::Prox(int32_t local, const double* point) {
  auto estimate = fresh_estimates_.col(local);
  context_.regularizer.Prox(paced_step(), point, estimate.data());
  if (!std::isfinite(estimate.cwiseAbs().sum())) {
    Fail(Status::kNotFinite, "the estimate of agent ",
         context_.agents.id(local), " overflows; the step is too long");
  }
}

void Gossip::Visit(Archive& archive) {
  double step = step_;
  bool watches_secants = previous_points_.size() > 0;
  archive.Number("gossip.step", step);
  archive.Check(step > 0 && step < kInfinity, "gossip.step");
  archive.OptionalNumber("gossip.pace", pace_);
  archive.Check(pace_ > 0 && pace_ <= 1, "gossip.pace");
  archive.Integer("gossip.watches_secants", watches_secants);
  if (archive.loading()) Reset(step, watches_secants);
  archive.Array("gossip.estimates", estimates_);
  archive.Integer("gossip.evaluated", evaluated_);
  archive.Number("gossip.overshot", symptoms_.overshot);
  archive.Number("gossip.secant", symptoms_.secant);
  archive.Array("gossip.previous_points", previous_points_);
  archive.Array("gossip.previous_gradients", previous_gradients_);
}

}  // namespace proxmesh::internal
