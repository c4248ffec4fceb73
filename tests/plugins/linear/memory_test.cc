// What the losses allocate.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <fstream>
#include <new>
#include <string>

#include "tests/plugins/linear/samples.h"

namespace {

std::atomic<int64_t> allocations{0};
// The allocation with this number fails.
std::atomic<int64_t> failing_allocation{-1};

void* CountedAllocate(size_t size, size_t alignment) {
  void* memory = nullptr;
  if (allocations++ == failing_allocation ||
      posix_memalign(&memory, alignment, size) != 0) {
    throw std::bad_alloc();
  }
  return memory;
}

// The most memory held since the last reset, or 0 if the system does not say.
int64_t PeakResidentBytes() {
  std::ifstream status("/proc/self/status");
  std::string line;
  while (std::getline(status, line)) {
    if (line.rfind("VmHWM:", 0) == 0) return 1024 * std::stoll(line.substr(6));
  }
  return 0;
}

bool ResetPeakResidentBytes() {
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs")
                           << 5 << std::flush);
}

}  // namespace

void* operator new(size_t size) {
  return CountedAllocate(size, alignof(std::max_align_t));
}
void* operator new(size_t size, const std::nothrow_t&) noexcept try {
  return operator new(size);
} catch (const std::bad_alloc&) {
  return nullptr;
}
void* operator new(size_t size, std::align_val_t alignment) {
  return CountedAllocate(size, static_cast<size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}

namespace proxmesh::samples {
namespace {

TEST(Memory, WarmLossesAllocateNothing) {
  const Sample sample = Generate(40000, {{8, 8, false}, {500, 6, true, true}});
  for (const int threads : {1, 2}) {
    const Problem problem =
        MakeProblem(sample, {"logistic", 1, true, threads}, 2);
    const Vector x = Point(problem.dimension());
    Vector gradient(x.size());
    problem.EvaluateLoss(0, x);
    const int64_t before = allocations;
    problem.EvaluateLoss(0, x, gradient);
    problem.EvaluateLoss(1, x, gradient);
    EXPECT_EQ(allocations, before);
  }
}

TEST(Memory, RowsAreFreedAsTheyArePacked) {
#ifdef PROXMESH_SANITIZED
  GTEST_SKIP() << "a sanitizer holds on to freed memory";
#endif
  const int64_t rows = 400000;
  const int64_t packed_bytes = rows * 10 * sizeof(double);
  LinearModel model = MakeModel(Generate(rows, {{10, 10, false}}), {});
  model.SetOption("keep_rows", 0);
  Problem problem(10, 1);
  if (!ResetPeakResidentBytes()) GTEST_SKIP() << "the peak cannot be reset";
  const int64_t before = PeakResidentBytes();
  model.Attach(problem);
  EXPECT_LT(PeakResidentBytes() - before, packed_bytes / 2);
}

TEST(Memory, EveryFailedAllocationIsAStatus) {
  const Sample sample =
      Generate(400, {{3, 3, false}, {8, 4, true}, {50, 2, false, true}});
  for (const int threads : {1, 2}) {
    LinearModel model = MakeModel(sample, {"logistic", 0, false, threads});
    int32_t status = PROXMESH_ERROR_MEMORY;
    int failures = -1;
    while (status == PROXMESH_ERROR_MEMORY) {
      Problem problem(sample.features, 2);
      failing_allocation = allocations + ++failures;
      status = proxmesh_linear_attach(model.handle(), problem.handle());
      failing_allocation = -1;
    }
    EXPECT_EQ(status, PROXMESH_OK);
    EXPECT_GT(failures, 20);
  }
}

}  // namespace
}  // namespace proxmesh::samples
