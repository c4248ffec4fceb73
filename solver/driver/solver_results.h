// A solver's results by name.
#ifndef PROXMESH_SOLVER_DRIVER_SOLVER_RESULTS_H_
#define PROXMESH_SOLVER_DRIVER_SOLVER_RESULTS_H_

#include "solver/driver/results.h"
#include "solver/driver/solver.h"

namespace proxmesh::internal {

const Results<Solver>& SolverResults();
inline const Results<Solver>& ResultsOf(const Solver& /*solver*/) {
  return SolverResults();
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_SOLVER_RESULTS_H_
