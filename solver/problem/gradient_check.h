#ifndef PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_
#define PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_

#include <cstdint>

#include "solver/problem/problem.h"

namespace proxmesh::internal {

// Compares each gradient that an agent's loss gives at x with differences of
// its value, and fails with the first coordinate that no difference step bears
// out. Private numbers are at their start.
void CheckGradient(const Problem& problem, const Loss& loss, int32_t agent,
                   const double* x, double tolerance);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_
