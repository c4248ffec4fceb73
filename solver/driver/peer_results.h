// A peer's results by name.
#ifndef PROXMESH_SOLVER_DRIVER_PEER_RESULTS_H_
#define PROXMESH_SOLVER_DRIVER_PEER_RESULTS_H_

#include "solver/driver/hosted_peer.h"
#include "solver/driver/results.h"

namespace proxmesh::internal {

const Results<HostedPeer>& PeerResults();
inline const Results<HostedPeer>& ResultsOf(const HostedPeer& /*peer*/) {
  return PeerResults();
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_PEER_RESULTS_H_
