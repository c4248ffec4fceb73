// A solve in words: the iteration table, the outcome, and the final report.
#ifndef PROXMESH_SOLVER_DRIVER_REPORT_H_
#define PROXMESH_SOLVER_DRIVER_REPORT_H_

#include <array>
#include <string>

#include "solver/driver/solver.h"

namespace proxmesh::internal {

const char* TableHeader();
// The latest measurement. Allocates nothing.
std::array<char, 256> TableRow(const Solver& solver);

// Why a run ended without an error. `requester` is the agent that asked for it.
std::string Explain(const Solver& solver, int32_t requester);

std::string BriefReport(const Solver& solver);
std::string FullReport(const Solver& solver);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_REPORT_H_
