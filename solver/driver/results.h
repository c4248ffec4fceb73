// A solver's results by name.
#ifndef PROXMESH_SOLVER_DRIVER_RESULTS_H_
#define PROXMESH_SOLVER_DRIVER_RESULTS_H_

#include <cstdint>
#include <string>
#include <variant>

#include "support/table.h"

namespace proxmesh::internal {

class Solver;

// An absent result is the monostate.
using Result = std::variant<std::monostate, int64_t, double, std::string>;

Table ResultTable();
Result GetResult(const Solver& solver, int32_t index);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_RESULTS_H_
