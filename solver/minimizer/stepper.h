// A way to turn Newton's model into steps that lower the objective.
#ifndef PROXMESH_SOLVER_MINIMIZER_STEPPER_H_
#define PROXMESH_SOLVER_MINIMIZER_STEPPER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "solver/base/options.h"
#include "solver/model/model_step.h"

namespace proxmesh::internal {

class Stepper {
 public:
  virtual ~Stepper() = default;

  // Sets the first trial from `current`. The forecast is of the whole,
  // undamped step.
  virtual Forecast Propose(const Point& current, Point& trial) = 0;
  // Whether the evaluated trial is the next iterate. If so, learns from it.
  virtual bool Accepts(const Point& current, const Point& trial) = 0;
  // Replaces a rejected trial by a shorter one, unless none is worth a pass.
  virtual bool Shorten(const Point& current, Point& trial) = 0;
  // Drops what was learned, and returns whether there was any.
  virtual bool Forget() = 0;
  // Before the solve ends on a forecast: sets a trial that would expose a model
  // that is too stiff, aiming at the given decrease. Empty if the model is
  // exact.
  virtual std::optional<Forecast> Doubt(const Point& /*current*/,
                                        Point& /*trial*/, double /*decrease*/) {
    return std::nullopt;
  }
  // How many forecasts in a row it takes to trust them.
  virtual int64_t confirmations() const = 0;
  // The last trial's share of the undamped step.
  virtual double length() const = 0;
  virtual void Visit(Archive& archive) = 0;
};

std::unique_ptr<Stepper> MakeLineSearch(int64_t n, Regularizer& regularizer,
                                        const Settings& settings);
std::unique_ptr<Stepper> MakeLevenbergMarquardt(int64_t n,
                                                Regularizer& regularizer,
                                                const Settings& settings);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_STEPPER_H_
