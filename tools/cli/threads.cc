#include "tools/cli/threads.h"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "support/parallel.h"

namespace proxmesh::internal::cli {
namespace {

// The cores that this process may run on, within its container's CPU quota.
int UsableCores() {
  constexpr double kMostThreads = 1024;  // The libraries' limit.
  double most = kMostThreads;
  double quota = 0;
  double period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period) {
    most = std::clamp(std::ceil(quota / period), 1.0, kMostThreads);
  }
  return std::min(AvailableCores(), static_cast<int>(most));
}

}  // namespace

int ChooseThreads(const Flags& flags) {
  if (flags.Has("mpi") && flags.On("mpi") && !flags.Given("threads")) return 1;
  const auto threads = static_cast<int>(flags.Int("threads"));
  return threads > 0 ? threads : UsableCores();
}

}  // namespace proxmesh::internal::cli
