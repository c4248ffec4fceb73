#ifndef PROXMESH_CAPI_PROBLEM_HANDLE_H_
#define PROXMESH_CAPI_PROBLEM_HANDLE_H_

#include <memory>

#include "solver/problem/problem.h"
#include "support/guard.h"

struct proxmesh_problem {
  std::shared_ptr<proxmesh::internal::Problem> shared;
};

namespace proxmesh::internal {

inline Problem& ProblemOf(const proxmesh_problem* problem) {
  return *NotNull(problem, "problem").shared;
}

// Checks the length that the user states for a whole vector.
inline void RequireDimension(int64_t n, int64_t dimension) {
  Require(n == dimension, "n is ", n, ", but the problem's dimension is ",
          dimension);
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_CAPI_PROBLEM_HANDLE_H_
