#include "support/parallel.h"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>

namespace proxmesh::internal {
namespace {

// GNU OpenMP gives each thread that starts a loop a pool of workers. In the
// child of a fork they are gone, and the thread would wait for them for ever.
thread_local bool pool_is_lost = false;

#ifndef _WIN32
[[gnu::constructor]] void WatchForks() {
  pthread_atfork(nullptr, nullptr, [] { pool_is_lost = true; });
}
#endif

}  // namespace

int32_t AvailableCores() { return omp_get_max_threads(); }

void RunOnThreads(int32_t count, int32_t threads,
                  void (*call)(const void*, int32_t), const void* body) {
  std::mutex mutex;
  std::exception_ptr failure;
  int32_t failed_index = count;
  threads = std::min(threads, count);
  const auto loop = [&] {
  // A static schedule keeps an agent's data in one core's cache.
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int32_t i = 0; i < count; ++i) {
      try {
        call(body, i);
      } catch (...) {
        const std::lock_guard<std::mutex> lock(mutex);
        if (i < failed_index) {
          failed_index = i;
          failure = std::current_exception();
        }
      }
    }
  };
  if (pool_is_lost) {
    std::thread(loop).join();
  } else {
    loop();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace proxmesh::internal
