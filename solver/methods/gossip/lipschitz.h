// The constant L behind a gossip method's automatic step.
#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_LIPSCHITZ_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_LIPSCHITZ_H_

#include "solver/methods/method.h"

namespace proxmesh::internal {

struct Lipschitz {
  double value;
  bool estimated;  // For some agent, and so perhaps too small.
};

// The largest over all agents: the option's, each loss's own, or else an
// estimate around the agent's start point. A set-up exchange.
Lipschitz FindLipschitz(const Context& context, const Matrix& points);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_LIPSCHITZ_H_
