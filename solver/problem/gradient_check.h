#ifndef PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_
#define PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_

#include <cstdint>

#include "solver/problem/problem.h"

namespace proxmesh::internal {

// Compares an agent's gradient at x with central differences of its value, and
// fails with the first coordinate that no difference step bears out.
void CheckGradient(const Loss& loss, int32_t agent, int64_t n, const double* x,
                   double tolerance);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_GRADIENT_CHECK_H_
