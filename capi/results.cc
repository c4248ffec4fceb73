// The solver handle: reading results.
#include "solver/driver/results.h"

#include "capi/problem_handle.h"
#include "capi/solver_handle.h"

namespace proxmesh::internal {
namespace {

Result PresentResult(proxmesh_solver* solver, const char* name, Type type) {
  Result result = GetResult(SolverOf(solver), ResultTable().Find(name, type));
  if (std::holds_alternative<std::monostate>(result)) {
    Fail(Status::kUnavailable, "this solve has no result ", name);
  }
  return result;
}

}  // namespace
}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_solver_get_int(proxmesh_solver* solver, const char* name,
                                int64_t* value) {
  return Guard([&] {
    NotNull(value, "value");
    *value = std::get<int64_t>(PresentResult(solver, name, Type::kInt));
  });
}

int32_t proxmesh_solver_get_double(proxmesh_solver* solver, const char* name,
                                   double* value) {
  return Guard([&] {
    NotNull(value, "value") = kAbsent;
    const Result result = PresentResult(solver, name, Type::kDouble);
    const auto* whole = std::get_if<int64_t>(&result);
    *value = whole != nullptr ? static_cast<double>(*whole)
                              : std::get<double>(result);
  });
}

int32_t proxmesh_solver_get_string(proxmesh_solver* solver, const char* name,
                                   const char** value) {
  return Guard([&] {
    NotNull(value, "value") = "";
    Result result = PresentResult(solver, name, Type::kString);
    solver->text = std::get<std::string>(std::move(result));
    *value = solver->text.c_str();
  });
}

int32_t proxmesh_solver_get_solution(proxmesh_solver* solver, int64_t n,
                                     double* x) {
  return Guard([&] {
    RequireDimension(n, SolverOf(solver).setup().problem->dimension);
    solver->solver.GetSolution(&NotNull(x, "x"));
  });
}

int32_t proxmesh_solver_get_estimate(proxmesh_solver* solver, int32_t agent,
                                     int64_t n, double* x) {
  return Guard([&] {
    RequireDimension(n, SolverOf(solver).setup().problem->dimension);
    solver->solver.GetEstimate(agent, &NotNull(x, "x"));
  });
}
