// What is minimized: each agent's loss, and the shared regularizer.
#ifndef PROXMESH_SOLVER_PROBLEM_PROBLEM_H_
#define PROXMESH_SOLVER_PROBLEM_PROBLEM_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "solver/prox/regularizer.h"
#include "support/error.h"

namespace proxmesh::internal {

// What a loss is asked for, of its curvature weight means means' + scatter. The
// values are those of the C ABI.
enum class ScatterForm : int32_t {
  kDiagonal,  // Of a bound that holds at every x.
  kBound,
  kHessian
};

// Every function throws if the user's callback fails.
struct Loss {
  // (agent, x, value, gradient); false outside the domain.
  std::function<bool(int32_t, const double*, double*, double*)> evaluate;
  bool has_value = false;
  // Optional: as evaluate, with an n-by-n matrix too.
  std::function<bool(int32_t, const double*, double*, double*, double*)>
      curvature;
  // Optional: (agent, form, x, weight, means, scatter).
  std::function<void(int32_t, ScatterForm, const double*, double*, double*,
                     double*)>
      scatter;
  // The multiplications in a pass, and in a whole scatter matrix.
  double pass_cost = 0;
  double matrix_cost = 0;
  // Optional: the agent's L.
  std::function<double(int32_t)> lipschitz;
};

struct Problem {
  Problem(int64_t dimension, int32_t num_agents)
      : dimension(dimension),
        num_agents(num_agents),
        losses(num_agents),
        regularizer(dimension) {}

  void RequireAgent(int32_t agent) const {
    Require(agent >= 0 && agent < num_agents, "agent is ", agent,
            ", but must be in [0, ", num_agents - 1, "]");
  }

  int64_t dimension;
  int32_t num_agents;
  // Null for an agent that has none. Shared with solvers, so never modified.
  std::vector<std::shared_ptr<const Loss>> losses;
  Regularizer regularizer;
  // Counts changes, so that a live solver notices them.
  int64_t revision = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_PROBLEM_H_
