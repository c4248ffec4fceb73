#ifndef PROXMESH_PLUGINS_MPI_GATHER_H_
#define PROXMESH_PLUGINS_MPI_GATHER_H_

#include <string>

#include "plugins/mpi/channel.h"

namespace proxmesh::internal {

// Every rank's text, each ended by a form feed. Unlike a collective of MPI's,
// it ends when a rank aborts or stays silent.
std::string GatherTexts(Channel& channel, int rank, int size, std::string own);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_GATHER_H_
