#include "solver/methods/gossip/lipschitz.h"

#include <algorithm>
#include <cmath>

#include "solver/network/setup.h"

namespace proxmesh::internal {
namespace {

// Finds how fast one agent's gradient changes within a step of its start.
class SecantProbe {
 public:
  SecantProbe(const Context& context, int32_t local, const Vector& start)
      : context_(context),
        local_(local),
        start_(start),
        gradient_(start.size()),
        point_(start.size()),
        change_(start.size()) {
    context.agents.Evaluate(local, start.data(), Retreat::kImpossible, nullptr,
                            gradient_.data());
  }

  // A loss can be flat where it starts, as the sigmoid is at zero. So the probe
  // lengthens until it spans the step that its estimate would allow.
  double Estimate() {
    const double slope = gradient_.norm();
    const double scale = std::max(1.0, start_.norm());
    const Vector downhill =
        slope > 0 ? Vector(-gradient_)
                  : Vector(Vector::LinSpaced(start_.size(), 1, 2));
    double length = 1e-4 * scale;
    while (Try(downhill, length) && length < 1e4 * scale &&
           (estimate_ == 0 || length * estimate_ < slope)) {
      length *= 4;
    }
    // Power iterations turn the probe toward the stiffest direction.
    for (int i = 0; i < 3 && change_.norm() > 0; ++i) Try(change_, length);
    return std::max(estimate_, slope / length);
  }

  int64_t evaluations() const { return evaluations_; }

 private:
  // False outside the loss's domain.
  bool Try(const Vector& direction, double length) {
    const Vector moved = start_ + length * direction.normalized();
    context_.regularizer.Prox(kProjectionStep, moved.data(), point_.data());
    ++evaluations_;
    if (!context_.agents.Evaluate(local_, point_.data(), Retreat::kPossible,
                                  nullptr, change_.data())) {
      return false;
    }
    change_ -= gradient_;
    const double distance = (point_ - start_).norm();
    if (distance > 1e-3 * length) {
      estimate_ = std::max(estimate_, change_.norm() / distance);
    }
    return true;
  }

  const Context& context_;
  int32_t local_;
  Vector start_;
  Vector gradient_;
  Vector point_;
  Vector change_;
  double estimate_ = 0;
  int64_t evaluations_ = 1;
};

}  // namespace

Lipschitz FindLipschitz(const Context& context, const Matrix& points) {
  if (context.settings.lipschitz > 0)
    return {context.settings.lipschitz, false};
  Agents& agents = context.agents;
  std::vector<double> constants(agents.size());
  agents.ForEach([&](int32_t i) {
    const auto& given = agents.loss(i).lipschitz;
    if (given) constants[i] = given(agents.id(i));
  });
  int64_t passes = 0;
  for (int32_t i = 0; i < agents.size(); ++i) {
    if (agents.loss(i).lipschitz) continue;
    SecantProbe probe(context, i, points.col(i));
    constants[i] = probe.Estimate();
    passes = std::max(passes, probe.evaluations());
  }
  std::vector<double> largest = {
      *std::max_element(constants.begin(), constants.end()),
      static_cast<double>(passes)};
  SetupMaximum(context.network.mailbox(), largest);
  context.progress.counters.gradient_evaluations +=
      static_cast<int64_t>(largest[1]);
  // Any step suits losses with no curvature.
  return {largest[0] > 1e-300 ? largest[0] : 1, largest[1] > 0};
}

}  // namespace proxmesh::internal
