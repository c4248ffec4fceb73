#ifndef PROXMESH_CAPI_SOLVER_HANDLE_H_
#define PROXMESH_CAPI_SOLVER_HANDLE_H_

#include <string>
#include <utility>

#include "solver/driver/solver.h"
#include "support/guard.h"

struct proxmesh_solver {
  proxmesh::internal::Solver solver;
  std::string text;  // The last string handed out.
  // A callback may destroy the handle, which then lasts until the call ends.
  int32_t calls = 0;
  bool destroyed = false;
};

namespace proxmesh::internal {

inline Solver& SolverOf(proxmesh_solver* solver) {
  return NotNull(solver, "solver").solver;
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_CAPI_SOLVER_HANDLE_H_
