// Whether the links of a period join all agents.
#ifndef PROXMESH_SOLVER_GRAPH_GROUPS_H_
#define PROXMESH_SOLVER_GRAPH_GROUPS_H_

#include <cstdint>

#include "solver/graph/period.h"
#include "solver/graph/source.h"

namespace proxmesh::internal {

// Refuses a period, naming the groups, unless news from every agent reaches
// every other in the end. The time is linear in agents and links.
void RequireOneGroup(int32_t num_agents, const Period& rounds,
                     const GraphSource& source);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_GRAPH_GROUPS_H_
