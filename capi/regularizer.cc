// The part of the C ABI that builds and evaluates h.
#include <algorithm>
#include <cmath>
#include <vector>

#include "capi/problem_handle.h"
#include "capi/user_data.h"
#include "solver/prox/operators.h"

namespace proxmesh::internal {
namespace {

template <typename Change>
int32_t ChangeRegularizer(proxmesh_problem* handle, const Change& change) {
  return Guard([&] {
    Problem& problem = ProblemOf(handle);
    change(problem.regularizer);
    ++problem.revision;
  });
}

// The block is checked before `make` reads any array of its size.
template <typename Make, typename... Parameters>
int32_t SetBuiltInTerm(proxmesh_problem* problem, int64_t start, int64_t size,
                       Make make, Parameters... parameters) {
  return ChangeRegularizer(problem, [&](Regularizer& h) {
    h.RequireBlock(start, size);
    h.SetTerm(start, make(size, parameters...));
  });
}

ProxFunction CheckedProx(int64_t start, int64_t size, proxmesh_prox_fn prox,
                         const UserData& data) {
  const std::string who = Concat("the prox callback of the block at ", start);
  return [=](double step, const double* v, double* z) {
    // An entry that the callback forgets must not pass for an answer.
    std::fill_n(z, size, kNotANumber);
    CallOrFail([&] { return prox(data.get(), size, step, v, z); }, who);
    for (int64_t j = 0; j < size; ++j) {
      if (std::isfinite(z[j])) continue;
      Fail(Status::kNotFinite, who, " returned z[", j, "] = ", z[j],
           " for a finite input");
    }
  };
}

ValueFunction CheckedValue(int64_t start, int64_t size, proxmesh_value_fn value,
                           const UserData& data) {
  if (value == nullptr) return nullptr;
  const std::string who = Concat("the value callback of the block at ", start);
  return [=](const double* x) {
    double result = kNotANumber;
    CallOrFail([&] { return value(data.get(), size, x, &result); }, who);
    if (!(result > -kUnbounded)) {
      Fail(Status::kNotFinite, who, " returned ", result,
           " for a finite input");
    }
    return result;
  };
}

// A copy has scratch space of its own, so threads may share the problem.
Regularizer RegularizerAt(const proxmesh_problem* handle, int64_t n,
                          const char* name, const double* point) {
  const Problem& problem = ProblemOf(handle);
  RequireDimension(n, problem.dimension);
  RequireFiniteEntries(name, n, point);
  return problem.regularizer;
}

}  // namespace
}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_problem_set_l1(proxmesh_problem* problem, int64_t start,
                                int64_t size, double weight,
                                const double* factors) {
  return SetBuiltInTerm(problem, start, size, MakeL1, weight, factors);
}

int32_t proxmesh_problem_set_elastic_net(proxmesh_problem* problem,
                                         int64_t start, int64_t size,
                                         double l1_weight, double l2_weight) {
  return SetBuiltInTerm(problem, start, size, MakeElasticNet, l1_weight,
                        l2_weight);
}

int32_t proxmesh_problem_set_l2_norm(proxmesh_problem* problem, int64_t start,
                                     int64_t size, double weight) {
  return SetBuiltInTerm(problem, start, size, MakeL2Norm, weight);
}

int32_t proxmesh_problem_set_group_lasso(proxmesh_problem* problem,
                                         int64_t start, int64_t size,
                                         double weight, double l1_weight,
                                         int32_t num_groups,
                                         const int32_t* groups,
                                         const double* factors) {
  return proxmesh_problem_set_sparse_group_lasso(problem, start, size, weight,
                                                 l1_weight, num_groups, groups,
                                                 factors, nullptr);
}

int32_t proxmesh_problem_set_sparse_group_lasso(
    proxmesh_problem* problem, int64_t start, int64_t size, double weight,
    double l1_weight, int32_t num_groups, const int32_t* groups,
    const double* factors, const double* l1_factors) {
  return SetBuiltInTerm(problem, start, size, MakeGroupLasso, weight, l1_weight,
                        num_groups, groups, factors, l1_factors);
}

int32_t proxmesh_problem_set_total_variation(proxmesh_problem* problem,
                                             int64_t start, int64_t size,
                                             double weight) {
  return SetBuiltInTerm(problem, start, size, MakeTotalVariation, weight);
}

int32_t proxmesh_problem_set_nuclear_norm(proxmesh_problem* problem,
                                          int64_t start, int64_t rows,
                                          int64_t columns, double weight) {
  return ChangeRegularizer(problem, [&](Regularizer& h) {
    const int64_t dimension = ProblemOf(problem).dimension;
    Require(rows >= 1 && columns >= 1 && rows <= dimension / columns,
            "rows and columns are ", rows, " and ", columns,
            ", but must be positive with a product of at most ", dimension);
    h.RequireBlock(start, rows * columns);
    h.SetTerm(start, MakeNuclearNorm(rows, columns, weight));
  });
}

int32_t proxmesh_problem_set_l1_ball(proxmesh_problem* problem, int64_t start,
                                     int64_t size, double radius) {
  return SetBuiltInTerm(problem, start, size, MakeL1Ball, radius);
}

int32_t proxmesh_problem_set_l2_ball(proxmesh_problem* problem, int64_t start,
                                     int64_t size, double radius) {
  return SetBuiltInTerm(problem, start, size, MakeL2Ball, radius);
}

int32_t proxmesh_problem_set_simplex(proxmesh_problem* problem, int64_t start,
                                     int64_t size, double total) {
  return SetBuiltInTerm(problem, start, size, MakeSimplex, total);
}

int32_t proxmesh_problem_set_half_space(proxmesh_problem* problem,
                                        int64_t start, int64_t size,
                                        const double* normal, double offset) {
  return SetBuiltInTerm(problem, start, size, MakeHalfSpace, normal, offset);
}

int32_t proxmesh_problem_set_prox(proxmesh_problem* problem, int64_t start,
                                  int64_t size, proxmesh_prox_fn prox,
                                  proxmesh_value_fn value, void* user_data,
                                  proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    Require(prox != nullptr, "prox is NULL");
    target.regularizer.RequireBlock(start, size);
    target.regularizer.SetTerm(
        start, MakeUserTerm(size, CheckedProx(start, size, prox, data),
                            CheckedValue(start, size, value, data)));
    ++target.revision;
  });
}

int32_t proxmesh_problem_set_bounds(proxmesh_problem* problem, int64_t start,
                                    int64_t size, const double* lower,
                                    const double* upper) {
  return ChangeRegularizer(
      problem, [&](Regularizer& h) { h.SetBounds(start, size, lower, upper); });
}

int32_t proxmesh_problem_set_nonnegative(proxmesh_problem* problem,
                                         int64_t start, int64_t size) {
  return ChangeRegularizer(problem, [&](Regularizer& h) {
    h.RequireBlock(start, size);
    h.SetBounds(start, size, std::vector<double>(size).data(), nullptr);
  });
}

int32_t proxmesh_problem_clear_regularizer(proxmesh_problem* problem) {
  return ChangeRegularizer(problem, [&](Regularizer& h) {
    h = Regularizer(ProblemOf(problem).dimension);
  });
}

int32_t proxmesh_problem_evaluate_prox(const proxmesh_problem* problem,
                                       double step, int64_t n, const double* v,
                                       double* z) {
  return Guard([&] {
    Regularizer h = RegularizerAt(problem, n, "v", v);
    NotNull(z, "z");
    Require(step > 0 && std::isfinite(step), "step is ", step,
            ", but must be positive and finite");
    // z may be v, and stays as it is after a failure.
    std::vector<double> result(n);
    h.Prox(step, v, result.data());
    std::copy(result.begin(), result.end(), z);
  });
}

int32_t proxmesh_problem_evaluate_regularizer(const proxmesh_problem* problem,
                                              int64_t n, const double* x,
                                              double* value) {
  return Guard([&] {
    Regularizer h = RegularizerAt(problem, n, "x", x);
    double& result = NotNull(value, "value");
    result = h.Value(x);
  });
}
