// The agents in this process, and passes over their losses.
#ifndef PROXMESH_SOLVER_METHODS_AGENTS_H_
#define PROXMESH_SOLVER_METHODS_AGENTS_H_

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "solver/base/counters.h"
#include "solver/network/placement.h"
#include "solver/problem/evaluate.h"
#include "support/repeated_loop.h"
#include "support/stopwatch.h"

namespace proxmesh::internal {

class Agents {
 public:
  Agents(const Problem& problem, const Placement& placement,
         Counters& counters);

  int64_t dimension() const { return dimension_; }
  int32_t size() const { return static_cast<int32_t>(ids_.size()); }
  int32_t id(int32_t local) const { return ids_[local]; }
  const Loss& loss(int32_t local) const { return *losses_[local]; }
  const std::shared_ptr<const Loss>& shared_loss(int32_t local) const {
    return losses_[local];
  }
  const Manifolds& manifolds() const { return manifolds_; }
  const PrivatePart& private_part(int32_t local) const;
  // Of the agents that have one. Before a method starts, it may be changed.
  std::map<int32_t, PrivatePart>& private_parts() { return private_parts_; }
  // Whether only sparse curvature can describe the problem.
  bool needs_sparse() const {
    return !manifolds_.empty() || !private_parts_.empty();
  }
  void set_threads(int32_t threads) { loop_.set_threads(threads); }

  // Calls body(local) for each agent, on threads where they pay.
  template <typename Body>
  void ForEach(const Body& body) {
    loop_.Run(size(), body);
  }
  // The same, counted as one pass.
  template <typename Body>
  void Pass(const Body& body) {
    const Stopwatch stopwatch;
    ForEach(body);
    counters_.loss_seconds += stopwatch.seconds();
    ++counters_.gradient_evaluations;
  }

  // For gossip, which goes back from outside a domain, but not from a NaN.
  bool Evaluate(int32_t local, const double* x, Retreat retreat, double* value,
                double* gradient) const {
    const Flaw flaw = EvaluateLoss(loss(local), id(local), dimension_, x,
                                   retreat, value, gradient);
    flaw.FailIfNan();
    return !flaw.found();
  }

 private:
  int64_t dimension_;
  const std::vector<int32_t>& ids_;
  std::vector<std::shared_ptr<const Loss>> losses_;
  Manifolds manifolds_;
  std::map<int32_t, PrivatePart> private_parts_;
  Counters& counters_;
  RepeatedLoop loop_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_AGENTS_H_
