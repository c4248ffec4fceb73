#ifndef PROXMESH_PLUGINS_ZMQ_THREADS_H_
#define PROXMESH_PLUGINS_ZMQ_THREADS_H_

#include <pthread.h>

#include <csignal>
#include <memory>
#include <thread>
#include <utility>

namespace proxmesh::internal {

// Signals are for the program's own threads.
template <typename Body>
std::thread ThreadWithoutSignals(Body body) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const std::unique_ptr<sigset_t, void (*)(sigset_t*)> restore(
      &before, [](sigset_t* set) { pthread_sigmask(SIG_SETMASK, set, {}); });
  return std::thread(std::move(body));
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_THREADS_H_
