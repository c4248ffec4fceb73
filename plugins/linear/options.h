// The names that libproxmesh_linear answers to.
#ifndef PROXMESH_PLUGINS_LINEAR_OPTIONS_H_
#define PROXMESH_PLUGINS_LINEAR_OPTIONS_H_

#include "support/table.h"

namespace proxmesh::internal {

const Table& LinearOptionTable();
const Table& LinearResultTable();

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_OPTIONS_H_
