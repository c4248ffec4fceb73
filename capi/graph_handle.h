// What the other shims need of a graph handle.
#ifndef PROXMESH_CAPI_GRAPH_HANDLE_H_
#define PROXMESH_CAPI_GRAPH_HANDLE_H_

#include <memory>

#include "proxmesh/proxmesh.h"
#include "solver/graph/sequence.h"

namespace proxmesh::internal {

// Validates the graph, and returns a sequence that later changes do not reach.
std::unique_ptr<Sequence> SequenceOf(const proxmesh_graph* graph);

}  // namespace proxmesh::internal

#endif  // PROXMESH_CAPI_GRAPH_HANDLE_H_
