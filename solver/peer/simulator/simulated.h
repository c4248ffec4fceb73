// The method "peers": a solver runs the simulator on its problem and sequence,
// and counts the ticks as rounds.
#ifndef PROXMESH_SOLVER_PEER_SIMULATOR_SIMULATED_H_
#define PROXMESH_SOLVER_PEER_SIMULATOR_SIMULATED_H_

#include <memory>

#include "solver/methods/method.h"

namespace proxmesh::internal {

// It sets the plan.
std::unique_ptr<Method> MakeSimulatedPeers(Context& context);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_SIMULATOR_SIMULATED_H_
