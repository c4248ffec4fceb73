/* cross_checkpoint METHOD FROM [TO]
 * Goes on from iteration FROM of the checkpoint in the present folder, or for 0
 * from nothing. It stops at iteration TO, or else solves, and saves again. */
#include "model.h"

/* Not ASCII, which Windows would read in another way. */
static const char kFile[] = "\xc3\xa9tat";

int main(int argc, char** argv) {
  require(argc == 3 || argc == 4, "give METHOD FROM [TO]");
  proxmesh_problem* problem = make_problem();
  proxmesh_graph* graph = NULL;
  proxmesh_solver* solver = NULL;
  check(proxmesh_graph_create_named("random_periodic", kAgents, 1, &graph));
  check(proxmesh_solver_create(problem, graph, &solver));
  check(proxmesh_solver_set_option(solver, "method", argv[1]));
  check(proxmesh_solver_set_option(solver, "tolerance", "1e-7"));
  check(proxmesh_solver_set_option(solver, "threads", "2"));
  check(proxmesh_solver_set_option(solver, "checkpoint", kFile));
  if (argc == 4) {
    check(proxmesh_solver_set_option(solver, "max_iterations", argv[3]));
  }
  if (atoi(argv[2]) > 0) check(proxmesh_solver_load_checkpoint(solver, kFile));

  const int32_t status = proxmesh_solver_run(solver);
  require(status == (argc == 4 ? PROXMESH_ITERATION_LIMIT : PROXMESH_OK),
          proxmesh_last_error());
  int64_t resumed_at = 0;
  check(proxmesh_solver_get_int(solver, "resumed_at", &resumed_at));
  require(resumed_at == atoi(argv[2]), "it resumed at another iteration");
  double x[kSize];
  check(proxmesh_solver_get_solution(solver, kSize, x));
  if (argc == 3) require_solved(x);

  proxmesh_solver_destroy(solver);
  proxmesh_graph_destroy(graph);
  proxmesh_problem_destroy(problem);
  return EXIT_SUCCESS;
}
