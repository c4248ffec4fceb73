// An agent's Gauss-Newton system at one point, with its own blocks eliminated.
// Point's `Eliminated` has the equations.
#ifndef PROXMESH_SOLVER_MINIMIZER_ELIMINATION_H_
#define PROXMESH_SOLVER_MINIMIZER_ELIMINATION_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/model/point.h"
#include "solver/problem/evaluate.h"
#include "solver/problem/own_blocks.h"
#include "solver/sparse/cholesky.h"

namespace proxmesh::internal {

// By which an agent moves the damping of its own blocks when it is on its own.
// Each try costs a factorization and no pass.
constexpr double kOwnDampingFactor = 10;

class Elimination {
 public:
  // `shared` marks the blocks that stay.
  Elimination(int32_t agent, std::shared_ptr<const Loss> loss, OwnBlocks blocks,
              std::vector<bool> shared);

  const OwnBlocks& own() const { return own_; }
  bool is_shared(int32_t block) const { return shared_[block]; }
  bool eliminates() const { return eliminates_; }

  // Calls the loss, and returns its value, or infinity. The rest describes the
  // last call, if that was finite.
  double Linearize(const Vector& values, double damping, Retreat retreat);
  // After an infinite value, or a refusal by a manifold.
  Flaw flaw() const { return flaw_; }
  const Eliminated& eliminated() const { return eliminated_; }
  // Of a shared block, the reduced gradient.
  const double* Slopes(int32_t block) const {
    return solved_.data() + own_.pattern.starts[block];
  }
  const SparseCholesky& cholesky() const { return cholesky_; }
  // Moves the own blocks along with the shared ones, whose tangent steps are in
  // `step`. That and the factor are then used up. False if a manifold refuses.
  bool Follow(const Vector& from, double share, Vector& step, Vector& to);

 private:
  template <typename Body>
  void ForEachOwn(const Body& body) const;
  void Factor(const Vector& values, double damping);
  void Measure(const Vector& values);
  void FollowWithinBounds(const Vector& from, double share, Vector& step,
                          Vector& to);

  int32_t agent_;
  std::shared_ptr<const Loss> loss_;
  OwnBlocks own_;
  std::vector<bool> shared_;
  bool eliminates_;
  SparseCholesky cholesky_;
  Flaw flaw_;
  double damping_ = 0;
  Eliminated eliminated_;
  Vector gradient_;
  Vector entries_;
  Vector diagonal_;
  Vector added_;
  Vector solved_;  // The gradient after forward substitution.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_ELIMINATION_H_
