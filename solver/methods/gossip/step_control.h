// The root's judgment of a gossip method's snapshots: whether to shorten an
// automatic step, go back to an earlier point, or call the solve stalled.
//
// Too long a step often stays bounded and merely circles, so snapshots are
// judged over a window of iterations. A window is progress if the residual
// falls, the objective falls, or the mean moves as far as its gradient
// promises.
#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_STEP_CONTROL_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_STEP_CONTROL_H_

#include <algorithm>
#include <cstdint>

#include "solver/methods/gossip/gossip.h"

namespace proxmesh::internal {

class StepControl {
 public:
  struct Advice {
    double step;
    bool restart = false;  // From anchor().
    bool stalled = false;
  };

  StepControl(const Settings& settings, const Gossip& gossip);

  // `contraction` is per round, or NaN.
  void Start(const Vector& point, double contraction, double step_factor);
  // A snapshot of iteration k, whose mean is `point`.
  Advice Review(int64_t k, const Vector& point, const Measures& measures,
                const Gossip::Symptoms& symptoms);
  const Vector& anchor() const { return anchor_; }
  void Visit(Archive& archive);

 private:
  struct Window {
    double peak_residual() const {
      return std::max(peak_stationarity, peak_disagreement);
    }

    int64_t first_iteration = 0;
    int64_t snapshots = 0;
    double peak_stationarity = 0;
    double peak_disagreement = 0;
    double least_stationarity = kInfinity;
    double total_stationarity = 0;
  };

  bool MadeProgress(int64_t k, const Vector& point, double objective) const;
  bool SwingsApart(const Vector& point, const Measures& measures) const;
  double Moved(const Vector& point) const;
  double Reach(int64_t k) const;
  // What to multiply the step by, after a window of progress.
  double Rebalance(int64_t k, const Vector& point);
  void OpenWindow(int64_t k, const Vector& point, double objective);
  Advice GoBack();

  const Settings& settings_;
  const Gossip& gossip_;
  double step_factor_ = 0;
  double window_length_ = 0;
  // The mean after the last window of progress, and that window's residual.
  Vector anchor_;
  double anchor_residual_ = 0;
  Vector window_start_;
  double lowest_objective_ = kInfinity;
  Window window_;
  // Zero before the first snapshot since a start.
  double previous_peak_ = 0;
  bool settling_ = true;
  int64_t idle_windows_ = 0;
  int64_t restarts_ = 0;
  // The product of Rebalance's factors: a power of two, and at most 1.
  double balance_ = 1;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_STEP_CONTROL_H_
