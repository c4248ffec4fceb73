// A peer's options, and the configuration that they stand for.
#ifndef PROXMESH_SOLVER_PEER_OPTIONS_H_
#define PROXMESH_SOLVER_PEER_OPTIONS_H_

#include "solver/base/facts.h"
#include "solver/peer/config.h"
#include "support/table.h"

namespace proxmesh::internal {

Table PeerOptionTable();
// What the table cannot say of that option's range.
void CheckMessageBytes(int64_t bytes);

// All of it but the start and the incarnation. `facts` are the host's.
PeerConfig ConfigurePeer(const Problem& problem, int32_t agent,
                         const OptionValues& options, Facts facts);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_OPTIONS_H_
