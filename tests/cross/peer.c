/* cross_peer AGENT
 * One peer of a team on the loopback, which prints the bits of its solution.
 * Each leaves its UDP port in a file of the present folder. */
#include <arpa/inet.h>
#include <poll.h>
#include <sys/socket.h>
#include <time.h>

#include "model.h"

static const double kMostSeconds = 60;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static FILE* open_port_file(int32_t agent, const char* mode) {
  char name[32];
  snprintf(name, sizeof name, "port.%d", (int)agent);
  return fopen(name, mode);
}

static struct sockaddr_in loopback(void) {
  struct sockaddr_in address = {.sin_family = AF_INET};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return address;
}

static int listen_as(int32_t agent) {
  struct sockaddr_in address = loopback();
  socklen_t size = sizeof address;
  const int link = socket(AF_INET, SOCK_DGRAM, 0);
  require(bind(link, (struct sockaddr*)&address, size) == 0 &&
              getsockname(link, (struct sockaddr*)&address, &size) == 0,
          "there is no loopback");
  FILE* file = open_port_file(agent, "wb");
  require(file != NULL &&
              fwrite(&address.sin_port, sizeof address.sin_port, 1, file) &&
              fclose(file) == 0,
          "cannot write the port's file");
  return link;
}

/* The message is lost if that agent has not started yet. */
static void send_to(int link, int32_t agent, const void* bytes, int64_t size) {
  struct sockaddr_in address = loopback();
  FILE* file = open_port_file(agent, "rb");
  if (file == NULL) return;
  if (fread(&address.sin_port, sizeof address.sin_port, 1, file) == 1) {
    sendto(link, bytes, (size_t)size, 0, (struct sockaddr*)&address,
           sizeof address);
  }
  fclose(file);
}

static void send_all(proxmesh_peer* peer, int32_t me, int link) {
  for (;;) {
    int32_t to = 0;
    int64_t size = 0;
    const void* bytes = NULL;
    check(proxmesh_peer_take_message(peer, &to, &size, &bytes));
    if (size == 0) return;
    for (int32_t agent = 0; agent < kAgents; ++agent) {
      if (agent != me && (to == agent || to == PROXMESH_ANY_AGENT)) {
        send_to(link, agent, bytes, size);
      }
    }
  }
}

static void receive_all(proxmesh_peer* peer, int link) {
  static char bytes[1 << 16];
  struct pollfd waiting = {.fd = link, .events = POLLIN};
  for (int milliseconds = 10; poll(&waiting, 1, milliseconds) > 0;
       milliseconds = 0) {
    const ssize_t size = recv(link, bytes, sizeof bytes, 0);
    if (size > 0) check(proxmesh_peer_receive(peer, now(), size, bytes, NULL));
  }
}

int main(int argc, char** argv) {
  require(argc == 2, "give AGENT");
  const int32_t me = atoi(argv[1]);
  proxmesh_problem* problem = make_problem();
  proxmesh_peer* peer = NULL;
  check(proxmesh_peer_create(problem, me, &peer));
  check(proxmesh_peer_set_option(peer, "tolerance", "1e-7"));
  const int link = listen_as(me);
  const double deadline = now() + kMostSeconds;
  int32_t status = PROXMESH_RUNNING;
  while (status == PROXMESH_RUNNING) {
    require(now() < deadline, "the team did not finish");
    receive_all(peer, link);
    int32_t due = 0;
    status = proxmesh_peer_poll(peer, now(), NULL, &due);
    send_all(peer, me, link);
    if (due) check(proxmesh_peer_evaluate(peer));
  }
  check(status);

  double x[kSize];
  check(proxmesh_peer_get_solution(peer, kSize, x));
  require_solved(x);
  for (int j = 0; j < kSize; ++j)
    printf("%a%c", x[j], j + 1 < kSize ? ' ' : '\n');
  proxmesh_peer_destroy(peer);
  proxmesh_problem_destroy(problem);
  return EXIT_SUCCESS;
}
