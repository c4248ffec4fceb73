// The solver handle: setting it up, and running it.
#include "capi/graph_handle.h"
#include "capi/problem_handle.h"
#include "capi/solver_handle.h"
#include "capi/user_data.h"

namespace proxmesh::internal {
namespace {

static_assert(StartPoints::kAllAgents == PROXMESH_ALL_AGENTS);

// Guard, for a call that runs the user's callbacks.
template <typename Body>
int32_t GuardCallbacks(proxmesh_solver* solver, const Body& body) noexcept {
  if (solver != nullptr) ++solver->calls;
  const int32_t status = Guard([&] { body(SolverOf(solver)); });
  if (solver != nullptr && --solver->calls == 0 && solver->destroyed) {
    delete solver;
  }
  return status;
}

int32_t Advance(proxmesh_solver* handle, Status (Solver::*advance)()) {
  Status outcome = Status::kOk;
  const int32_t refusal = GuardCallbacks(handle, [&](Solver& solver) {
    outcome = (solver.*advance)();
    if (outcome != Status::kOk && outcome != Status::kRunning) {
      proxmesh_set_last_error(solver.message());
    }
  });
  return refusal != PROXMESH_OK ? refusal : static_cast<int32_t>(outcome);
}

std::string PathOf(const char* path) {
  Require(NotNull(path, "path") != '\0', "path is empty");
  return path;
}

}  // namespace
}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_solver_create(proxmesh_problem* problem,
                               const proxmesh_graph* graph,
                               proxmesh_solver** solver) {
  return Guard([&] {
    NotNull(solver, "solver") = nullptr;
    *solver = new proxmesh_solver{
        {NotNull(problem, "problem").shared, SequenceOf(graph)}, {}};
  });
}

void proxmesh_solver_destroy(proxmesh_solver* solver) {
  if (solver != nullptr && solver->calls > 0) {
    solver->destroyed = true;
    solver->solver.RequestStop();
  } else {
    delete solver;
  }
}

int32_t proxmesh_solver_set_option(proxmesh_solver* solver, const char* name,
                                   const char* value) {
  return Guard(
      [&] { SolverOf(solver).SetOption(name, &NotNull(value, "value")); });
}

int32_t proxmesh_solver_set_option_int(proxmesh_solver* solver,
                                       const char* name, int64_t value) {
  return Guard([&] {
    OptionTable().Find(name, Type::kDouble);
    SolverOf(solver).SetOption(name, Concat(value));
  });
}

int32_t proxmesh_solver_set_option_double(proxmesh_solver* solver,
                                          const char* name, double value) {
  return Guard([&] {
    OptionTable().Find(name, Type::kDouble);
    SolverOf(solver).SetOption(name, Concat(value));
  });
}

int32_t proxmesh_solver_get_option(proxmesh_solver* solver, const char* name,
                                   const char** value) {
  return Guard([&] {
    NotNull(value, "value");
    const std::string& text = SolverOf(solver).setup().options.Text(name);
    solver->text = text;
    *value = solver->text.c_str();
  });
}

int32_t proxmesh_solver_set_start(proxmesh_solver* solver, int32_t agent,
                                  int64_t n, const double* x) {
  return Guard([&] {
    RequireDimension(n, SolverOf(solver).setup().problem->dimension);
    solver->solver.SetStart(agent, &NotNull(x, "x"));
  });
}

int32_t proxmesh_solver_set_iteration_callback(proxmesh_solver* solver,
                                               proxmesh_iteration_fn callback,
                                               void* user_data,
                                               proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    const auto call = [callback, data, solver] {
      ForgetCallbackMessage();
      const int32_t code = callback(data.get(), solver);
      if (code != PROXMESH_CALLBACK_OK && code != PROXMESH_CALLBACK_STOP) {
        FailCallback(code, "the iteration callback");
      }
      return code == PROXMESH_CALLBACK_STOP;
    };
    SolverOf(solver).SetIterationCallback(
        callback != nullptr ? call : Solver::IterationCallback());
  });
}

int32_t proxmesh_solver_set_log_callback(proxmesh_solver* solver,
                                         proxmesh_log_fn callback,
                                         void* user_data,
                                         proxmesh_release_fn release) {
  return Guard([&] {
    const Log log = LogOf(callback, Adopt(user_data, release));
    SolverOf(solver).SetLog(log);
  });
}

int32_t proxmesh_solver_run(proxmesh_solver* solver) {
  return Advance(solver, &Solver::Run);
}

int32_t proxmesh_solver_step(proxmesh_solver* solver) {
  return Advance(solver, &Solver::Step);
}

int32_t proxmesh_solver_request_stop(proxmesh_solver* solver) {
  return Guard([&] { SolverOf(solver).RequestStop(); });
}

int32_t proxmesh_solver_save_checkpoint(proxmesh_solver* solver,
                                        const char* path) {
  return GuardCallbacks(
      solver, [&](Solver& target) { target.SaveCheckpoint(PathOf(path)); });
}

int32_t proxmesh_solver_load_checkpoint(proxmesh_solver* solver,
                                        const char* path) {
  return GuardCallbacks(
      solver, [&](Solver& target) { target.LoadCheckpoint(PathOf(path)); });
}
