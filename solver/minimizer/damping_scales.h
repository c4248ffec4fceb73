// D of Levenberg-Marquardt's H + damping D. It follows H's diagonal, so that no
// unit of x matters.
//
// A coordinate with little effect on the loss has a small diagonal entry, and
// can leap onto a plateau, or down a valley by powers of ten. So D also charges
// each coordinate for its move as a share of its size. Once a step has failed,
// it rises further for each that would move by more than its reach.
#ifndef PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_
#define PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_

#include <cstdint>

#include "solver/base/archive.h"
#include "solver/model/point.h"

namespace proxmesh::internal {

class DampingScales {
 public:
  // Sizes mean nothing on a manifold, or where agents move unknowns of their
  // own.
  DampingScales(int64_t n, bool by_size);

  const Vector& scales() const { return scales_; }
  // H's diagonal lately.
  const Vector& peak() const { return peak_; }

  // Once for each iterate.
  void Follow(const Point& current);
  void Choose(const Point& current, double damping);
  // Returns whether any coordinate of the trial moves beyond its reach.
  bool Restrain(const Point& trial);
  void LearnFromSuccess(const Point& current, const Point& trial,
                        double damping);
  void Widen() { reach_ *= 2; }
  void Narrow();
  void Visit(Archive& archive);

 private:
  bool by_size_;
  double reach_ = kInfinity;  // The longest move, as a share of the size.
  Vector peak_;
  Vector sizes_;   // The largest |x_j| so far.
  Vector recent_;  // The same lately.
  Vector scales_;
  Vector work_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_DAMPING_SCALES_H_
