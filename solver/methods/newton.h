#ifndef PROXMESH_SOLVER_METHODS_NEWTON_H_
#define PROXMESH_SOLVER_METHODS_NEWTON_H_

#include <memory>

#include "solver/methods/method.h"

namespace proxmesh::internal {

// A proximal Newton method on exact sums. In each pass every agent evaluates
// its loss at one trial point, the sums are relayed to the root, and the root
// broadcasts its verdict with the next trial. It may complete the context's
// plan.
std::unique_ptr<Method> MakeNewton(Context& context);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_NEWTON_H_
