// B: how many rounds news needs to get from any agent to every other, whatever
// the round in which it starts. The period must have passed RequireOneGroup.
#ifndef PROXMESH_SOLVER_GRAPH_CONNECTIVITY_H_
#define PROXMESH_SOLVER_GRAPH_CONNECTIVITY_H_

#include <cstdint>

#include "solver/graph/period.h"
#include "solver/graph/source.h"

namespace proxmesh::internal {

// The least B, and at least 1. Where that would take more than seconds to find,
// a B that holds and is at most twice the least.
int64_t Connectivity(int32_t num_agents, const Period& rounds);

// The least B for two or more agents, in a time that does not depend on B.
int64_t ConnectivityBySearch(int32_t num_agents, const Period& rounds);

// Refuses a declared B that news from or to agent 0 already breaks.
void RequirePlausibleConnectivity(int32_t num_agents, const Period& rounds,
                                  int64_t declared, const GraphSource& source);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_GRAPH_CONNECTIVITY_H_
