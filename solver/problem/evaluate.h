// Calls a loss, and checks what it gives.
#ifndef PROXMESH_SOLVER_PROBLEM_EVALUATE_H_
#define PROXMESH_SOLVER_PROBLEM_EVALUATE_H_

#include <cstdint>

#include "solver/problem/flaw.h"
#include "solver/problem/problem.h"

namespace proxmesh::internal {

// Whether the caller can go back from a point where a loss is undefined,
// overflows or is NaN. If it cannot, such a point is an error.
enum class Retreat { kImpossible, kPossible };

// After a flaw the outputs are zero. `value` and `matrix` may be null.
Flaw EvaluateLoss(const Loss& loss, int32_t agent, int64_t n, const double* x,
                  Retreat retreat, double* value, double* gradient,
                  double* matrix = nullptr);

// The same for sparse curvature, but a flaw leaves the outputs undefined.
Flaw EvaluateSparse(const Loss& loss, int32_t agent, int64_t count,
                    const double* values, Retreat retreat,
                    const SparseCurvature::Outputs& out);

// `scatter` has n entries for a diagonal, and otherwise n by n.
Flaw EvaluateScatter(const Loss& loss, int32_t agent, int64_t n,
                     ScatterForm form, const double* x, Retreat retreat,
                     double* weight, double* means, double* scatter);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_EVALUATE_H_
