#ifndef PROXMESH_SOLVER_METHODS_GOSSIP_MONITORED_GOSSIP_H_
#define PROXMESH_SOLVER_METHODS_GOSSIP_MONITORED_GOSSIP_H_

#include <memory>

#include "solver/methods/gossip/gossip.h"

namespace proxmesh::internal {

// A gossip method's equations, with a step size and a monitor.
std::unique_ptr<Method> MakeMonitoredGossip(const Context& context,
                                            std::unique_ptr<Gossip> gossip);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_GOSSIP_MONITORED_GOSSIP_H_
