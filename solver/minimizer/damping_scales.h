// D of Levenberg-Marquardt's H + damping D. It follows H's diagonal and never
// looks at x, so that neither the units of x nor its origin matter.
#ifndef PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_
#define PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_

#include <cstdint>

#include "solver/base/archive.h"
#include "solver/model/point.h"

namespace proxmesh::internal {

class DampingScales {
 public:
  explicit DampingScales(int64_t n);

  // Sets `added` to damping D.
  void Get(const Point& point, double damping, Vector& added) const;

  // Once for each iterate.
  void Follow(const Point& point);
  // A coordinate with little effect on the loss is hardly damped, and can leap
  // to where it has none, never to return. Raises D for each that the trial has
  // lost in that way, and returns whether there was one.
  bool RestrainLost(const Point& current, const Point& trial);
  void Visit(Archive& archive);

 private:
  Vector diagonal_;
  Vector peak_;  // H's diagonal lately.
  Vector work_;
  int64_t restraints_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_
