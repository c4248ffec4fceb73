// The terms that h can have, as proxmesh.h defines them. Each function checks
// its parameters, given a positive size.
#ifndef PROXMESH_SOLVER_PROX_OPERATORS_H_
#define PROXMESH_SOLVER_PROX_OPERATORS_H_

#include <cstdint>
#include <functional>
#include <memory>

#include "solver/prox/term.h"

namespace proxmesh::internal {

std::unique_ptr<Term> MakeL1(int64_t size, double weight,
                             const double* factors);
std::unique_ptr<Term> MakeElasticNet(int64_t size, double l1_weight,
                                     double l2_weight);
std::unique_ptr<Term> MakeL2Norm(int64_t size, double weight);
std::unique_ptr<Term> MakeGroupLasso(int64_t size, double weight,
                                     double l1_weight, int32_t num_groups,
                                     const int32_t* groups,
                                     const double* factors,
                                     const double* l1_factors = nullptr);
std::unique_ptr<Term> MakeTotalVariation(int64_t size, double weight);
std::unique_ptr<Term> MakeNuclearNorm(int64_t rows, int64_t columns,
                                      double weight);
std::unique_ptr<Term> MakeL1Ball(int64_t size, double radius);
std::unique_ptr<Term> MakeL2Ball(int64_t size, double radius);
std::unique_ptr<Term> MakeSimplex(int64_t size, double total);
std::unique_ptr<Term> MakeHalfSpace(int64_t size, const double* normal,
                                    double offset);

// (step, v, z)
using ProxFunction = std::function<void(double, const double*, double*)>;
using ValueFunction = std::function<double(const double*)>;
// `value` may be empty.
std::unique_ptr<Term> MakeUserTerm(int64_t size, ProxFunction prox,
                                   ValueFunction value);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROX_OPERATORS_H_
