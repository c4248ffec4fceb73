/* One sensor of a team that agrees on its sparse mean reading. Start them in
 * any order. These three print 1.5 0:
 *
 *   proxmesh keygen
 *   zmq_example 0 3 ipc://a ipc://b team.keys &
 *   zmq_example 1 3 ipc://b ipc://c team.keys &
 *   zmq_example 2 3 ipc://c ipc://a team.keys
 */
#include <stdio.h>
#include <stdlib.h>

#include "proxmesh/zmq.h"

enum { kSize = 2 };

static int32_t distance(void* user_data, int32_t agent, int64_t n,
                        const double* x, double* value, double* gradient) {
  const double* reading = (const double*)user_data;
  double sum = 0;
  (void)agent;
  for (int64_t j = 0; j < n; ++j) {
    sum += (x[j] - reading[j]) * (x[j] - reading[j]) / 2;
    if (gradient != NULL) gradient[j] = x[j] - reading[j];
  }
  if (value != NULL) *value = sum;
  return PROXMESH_CALLBACK_OK;
}

int main(int argc, char** argv) {
  if (argc != 5 && argc != 6) {
    fprintf(stderr, "usage: %s AGENT AGENTS LISTEN NEIGHBORS [KEYS]\n",
            argv[0]);
    return 1;
  }
  const int32_t agent = (int32_t)strtol(argv[1], NULL, 10);
  const int32_t agents = (int32_t)strtol(argv[2], NULL, 10);
  const char* keys = argc == 6 ? argv[5] : "";
  double reading[kSize] = {agent + 1.0, 0.1 * agent};
  double x[kSize];
  proxmesh_problem* problem = NULL;
  proxmesh_peer* peer = NULL;
  proxmesh_zmq* links = NULL;

  const int failed =
      proxmesh_problem_create(kSize, agents, &problem) ||
      proxmesh_problem_set_loss(problem, agent, distance, PROXMESH_WITH_VALUE,
                                reading, NULL) ||
      proxmesh_problem_set_l1(problem, 0, kSize, 0.5, NULL) ||
      proxmesh_peer_create(problem, agent, &peer) ||
      proxmesh_zmq_create(&links) ||
      proxmesh_zmq_set_option(links, "listen", argv[3]) ||
      proxmesh_zmq_set_option(links, "neighbors", argv[4]) ||
      proxmesh_zmq_set_option(links, "keys", keys) ||
      proxmesh_zmq_open(links) || proxmesh_zmq_run(links, peer, 0) ||
      proxmesh_peer_get_solution(peer, kSize, x);
  if (failed) {
    fprintf(stderr, "%s\n", proxmesh_last_error());
  } else {
    printf("%.4g %.4g\n", x[0], x[1]);
  }

  proxmesh_zmq_destroy(links);
  proxmesh_peer_destroy(peer);
  proxmesh_problem_destroy(problem);
  return failed;
}
