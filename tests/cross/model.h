/* The problem that tools/cross.sh gives every platform. Agent i's loss is the
 * sum of cosh(x_j - t_ij), whose mean is least where
 * exp(2 x_j) = sum_i exp(t_ij) / sum_i exp(-t_ij). */
#ifndef PROXMESH_TESTS_CROSS_MODEL_H_
#define PROXMESH_TESTS_CROSS_MODEL_H_

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "proxmesh/peer.h"

enum { kAgents = 4, kSize = 5 };

static void require(int condition, const char* otherwise) {
  if (condition) return;
  fprintf(stderr, "%s\n", otherwise);
  exit(EXIT_FAILURE);
}

static void check(int32_t status) {
  require(status == PROXMESH_OK, proxmesh_last_error());
}

static double target(int32_t agent, int64_t j) {
  return 0.3 * (double)j + 0.5 * (double)((agent * (j + 1)) % 3);
}

static int32_t loss(void* unused, int32_t agent, int64_t n, const double* x,
                    double* value, double* gradient) {
  (void)unused;
  if (value != NULL) *value = 0;
  for (int64_t j = 0; j < n; ++j) {
    if (value != NULL) *value += cosh(x[j] - target(agent, j));
    if (gradient != NULL) gradient[j] = sinh(x[j] - target(agent, j));
  }
  return PROXMESH_CALLBACK_OK;
}

static proxmesh_problem* make_problem(void) {
  proxmesh_problem* problem = NULL;
  check(proxmesh_problem_create(kSize, kAgents, &problem));
  check(proxmesh_problem_set_loss(problem, PROXMESH_ALL_AGENTS, loss,
                                  PROXMESH_WITH_VALUE, NULL, NULL));
  return problem;
}

static void require_solved(const double* x) {
  for (int j = 0; j < kSize; ++j) {
    double rising = 0, falling = 0;
    for (int32_t agent = 0; agent < kAgents; ++agent) {
      rising += exp(target(agent, j));
      falling += exp(-target(agent, j));
    }
    require(fabs(x[j] - log(rising / falling) / 2) < 1e-6,
            "the solution is wrong");
  }
}

#endif /* PROXMESH_TESTS_CROSS_MODEL_H_ */
