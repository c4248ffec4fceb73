// Likely mistakes behind a result, and what to try.
#ifndef PROXMESH_SOLVER_DRIVER_WARNINGS_H_
#define PROXMESH_SOLVER_DRIVER_WARNINGS_H_

#include <string>
#include <vector>

#include "solver/driver/solve.h"

namespace proxmesh::internal {

std::vector<std::string> Warnings(const Solve& solve);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_WARNINGS_H_
