// Measures a snapshot of a gossip method's estimates while the method runs on.
// Its messages ride on the method's rounds:
//
//   1. The root learns the estimates' mean and range, and shares the mean.
//   2. It learns the value and gradient there, and shares its verdict.
//   3. If the mean passes, step 2 is repeated at a prox-gradient step from it,
//      where zeros and bounds are exact.
#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_MONITOR_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_MONITOR_H_

#include <cstdint>
#include <optional>

#include "solver/methods/gossip/gossip.h"
#include "solver/methods/gossip/step_control.h"
#include "solver/network/relay.h"

namespace proxmesh::internal {

class Monitor : public Rider {
 public:
  Monitor(const Context& context, Gossip& gossip, StepControl& control);

  // Takes a snapshot after the method's iteration k, dropping any other.
  void Begin(int64_t k);
  // Once for each snapshot. Progress then has the measures and their point.
  std::optional<Verdict> TakeVerdict();
  // The point that came with the verdict.
  const Vector& point() const { return point_; }
  const Matrix& snapshot() const { return snapshot_; }

  bool active() const override { return relay_.active(); }
  int64_t Post(const Round& round) override { return relay_.Post(round); }
  void Deliver() override;
  void Visit(Archive& archive);

 private:
  // What the relay is carrying.
  enum class Stage { kIdle, kEstimates, kMean, kGradients, kVerdict, kDone };

  void Advance();
  void ShareMean();
  void GatherGradients(const Vector& point);
  void ShareVerdict();
  Verdict JudgeMean(const Measures& measures);
  void ReadVerdict();
  bool Passes(const Measures& measures) const;

  Context context_;
  Gossip& gossip_;
  StepControl& control_;
  int64_t dimension_;
  Relay relay_;
  Measurer measurer_;

  Stage stage_ = Stage::kIdle;
  bool confirming_ = false;
  int64_t method_iteration_ = 0;
  int64_t iteration_ = 0;
  Matrix snapshot_;
  Vector mean_;
  Vector point_;
  Verdict verdict_;
  // At the root alone.
  Vector gradient_;
  Vector steepest_;  // The largest size that each entry of it has had.
  Gossip::Symptoms symptoms_;
  double disagreement_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_MONITOR_H_
