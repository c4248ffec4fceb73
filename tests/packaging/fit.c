/* Prints the slope of a logistic fit to a file with one feature. */
#include <stdio.h>

#include "proxmesh/linear.h"

int main(int argc, char** argv) {
  proxmesh_linear* model = NULL;
  proxmesh_problem* problem = NULL;
  proxmesh_graph* graph = NULL;
  proxmesh_solver* solver = NULL;
  double slope = 0;
  const int failed = argc != 2 || proxmesh_linear_create(&model) ||
                     proxmesh_linear_set_option(model, "loss", "logistic") ||
                     proxmesh_linear_read(model, argv[1]) ||
                     proxmesh_problem_create(1, 2, &problem) ||
                     proxmesh_linear_attach(model, problem) ||
                     proxmesh_graph_create_named("ring", 2, 0, &graph) ||
                     proxmesh_solver_create(problem, graph, &solver) ||
                     proxmesh_solver_run(solver) ||
                     proxmesh_solver_get_solution(solver, 1, &slope);
  if (failed) fprintf(stderr, "%s\n", proxmesh_last_error());
  printf("%.9f\n", slope);
  proxmesh_solver_destroy(solver);
  proxmesh_graph_destroy(graph);
  proxmesh_problem_destroy(problem);
  proxmesh_linear_destroy(model);
  return failed;
}
