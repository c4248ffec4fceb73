// A gossip method's equations, apart from monitoring and the choice of step.
// In the comments, row i of X is agent i's vector, G stacks the local
// gradients, and a is the step size.
#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_GOSSIP_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_GOSSIP_H_

#include <cstdint>
#include <memory>

#include "solver/methods/method.h"

namespace proxmesh::internal {

class Gossip {
 public:
  // What went wrong at the local agents since the last snapshot.
  struct Symptoms {
    double overshot = 0;  // 1 if a loss was undefined or overflowed.
    double secant = 0;    // The largest |change in gradient| / |change in x|.
  };

  explicit Gossip(const Context& context);
  virtual ~Gossip() = default;

  // The automatic step times L, at a pace of 1.
  virtual double StepFactor() const { return 0.9; }
  // Whether an automatic step must shrink with the sequence's lag.
  virtual bool feels_lag() const { return false; }
  // Whether it settles near a critical point rather than at one.
  virtual bool biased() const = 0;
  // Of iteration k = 1, 2, ...
  virtual int64_t Rounds(int64_t /*k*/) const { return 1; }
  virtual double Relaxation(int64_t /*k*/) const { return 1; }

  virtual void Start(const Matrix& points) { estimates_ = points; }
  virtual void Iterate(int64_t k) = 0;
  virtual void Visit(Archive& archive);

  // Starts with this step, and without calling anything.
  void Reset(double step, bool watch_secants);
  // Moves every agent to one point.
  void Restart(const Vector& point, double step);
  // The equations take their product: StepControl's step, and the share of it
  // that the sequence's lag allows.
  void SetStep(double step, double pace);
  double step() const { return step_; }
  double pace() const { return pace_; }
  const Matrix& estimates() const { return estimates_; }
  Symptoms TakeSymptoms();
  // Each local loss at the start. Empty, on all processes alike, unless Start
  // evaluates the losses and they have values.
  const Vector& start_values() const { return start_values_; }

 protected:
  double paced_step() const { return step_ * pace_; }
  virtual void OnNewStep() {}
  // Column i of `points` begins with agent i's point.
  void Gradients(const Matrix& points, Matrix& gradients,
                 double* values = nullptr);
  // Sets each local agent's estimate to the prox of the array point(i), or
  // changes none if it throws. Taking agents in turn keeps each in cache.
  template <typename Point>
  void ProxToEstimates(const Point& point) {
    for (int32_t i = 0; i < context_.agents.size(); ++i) Prox(i, point(i));
    estimates_.swap(fresh_estimates_);
  }

  Context context_;
  int64_t dimension_;
  Matrix estimates_;
  Vector start_values_;

 private:
  void Prox(int32_t local, const double* point);
  void WatchSecants(const Matrix& points, const Matrix& gradients);

  double step_ = 0;
  double pace_ = 1;
  Matrix fresh_estimates_;
  Symptoms symptoms_;
  std::vector<char> overshot_;
  bool evaluated_ = false;
  // Empty unless L is an estimate.
  Matrix previous_points_;
  Matrix previous_gradients_;
};

std::unique_ptr<Gossip> MakeDpg(const Context& context);
std::unique_ptr<Gossip> MakeProxDgd(const Context& context);
std::unique_ptr<Gossip> MakeNext(const Context& context);
// A gossip method's equations, with a step size and a monitor.
std::unique_ptr<Method> MakeMonitoredGossip(const Context& context,
                                            std::unique_ptr<Gossip> gossip);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_GOSSIP_H_
