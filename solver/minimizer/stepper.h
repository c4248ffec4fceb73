// A way to turn Newton's model into steps that lower the objective.
#ifndef PROXMESH_SOLVER_MINIMIZER_STEPPER_H_
#define PROXMESH_SOLVER_MINIMIZER_STEPPER_H_

#include <cstdint>
#include <memory>

#include "solver/base/options.h"
#include "solver/minimizer/plan.h"
#include "solver/model/model_step.h"
#include "solver/problem/manifolds.h"

namespace proxmesh::internal {

class Stepper {
 public:
  virtual ~Stepper() = default;

  // Before the start is evaluated.
  virtual void Prepare(Point& /*start*/) {}
  // Takes in the evaluated start.
  virtual void Begin(const Point& /*start*/) {}
  // Sets the first trial from `current`. Its step may be damped or rough.
  virtual Forecast Propose(const Point& current, Point& trial) = 0;
  // After a forecast that shows nothing: that of the whole, exact step, which
  // costs more. It may change the trial.
  virtual Forecast Examine(const Point& current, Point& trial,
                           const Forecast& proposed) = 0;
  // Whether the evaluated trial is the next iterate. If so, learns from it.
  virtual bool Accepts(const Point& current, const Point& trial) = 0;
  // Replaces a rejected trial by a shorter one, unless none is worth a pass.
  virtual bool Shorten(const Point& current, Point& trial) = 0;
  // Drops what was learned, so that the next step is too long if anything.
  virtual void Restart() = 0;
  // The decrease that the slope at `current` promises for the trial.
  virtual double descent() const = 0;
  // The last trial's share of the undamped step.
  virtual double length() const = 0;
  // Whether the loss has lost nearly all the curvature that it once had.
  virtual bool flat() const { return false; }
  // How many forecasts in a row it takes to trust their steps.
  virtual int64_t confirmations() const = 0;
  virtual void Visit(Archive& archive) = 0;
};

std::unique_ptr<Stepper> MakeLineSearch(int64_t n, Regularizer& regularizer,
                                        const Settings& settings, Plan plan,
                                        Deadline deadline);
std::unique_ptr<Stepper> MakeLevenbergMarquardt(int64_t n,
                                                Regularizer& regularizer,
                                                const Manifolds& manifolds,
                                                bool dense, Deadline deadline);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_STEPPER_H_
