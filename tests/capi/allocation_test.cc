// What the libraries allocate, seen by replacing glibc's allocator.
#include <gtest/gtest.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <string>
#include <vector>

#include "proxmesh/linear.h"

namespace {

int64_t allocations = 0;
int64_t live_blocks = 0;
int64_t failing_allocation = -1;

bool Grant() {
  if (allocations++ != failing_allocation) return true;
  errno = ENOMEM;
  return false;
}

void* Track(void* block) {
  if (block != nullptr) ++live_blocks;
  return block;
}

}  // namespace

extern "C" {
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);

void* malloc(size_t size) noexcept {
  return Grant() ? Track(__libc_malloc(size)) : nullptr;
}
void* calloc(size_t count, size_t size) noexcept {
  return Grant() ? Track(__libc_calloc(count, size)) : nullptr;
}
void* realloc(void* block, size_t size) noexcept {
  if (block == nullptr) return malloc(size);
  return Grant() ? __libc_realloc(block, size) : nullptr;
}
void* memalign(size_t alignment, size_t size) noexcept {
  return Grant() ? Track(__libc_memalign(alignment, size)) : nullptr;
}
void* aligned_alloc(size_t alignment, size_t size) noexcept {
  return memalign(alignment, size);
}
void free(void* block) noexcept {
  if (block != nullptr) --live_blocks;
  __libc_free(block);
}
}

namespace {

struct Variant {
  const char* option;
  const char* value;
  const char* graph;
  bool separable;
};

constexpr Variant kVariants[] = {{"method", "newton", "ring", true},
                                 {"method", "newton", "exponential", false},
                                 {"dense_limit", "0", "random_matchings", true},
                                 {"dense_limit", "0", "ring", false},
                                 {"method", "dpg", "random_periodic", true},
                                 {"method", "next", "random_matchings", false},
                                 {"method", "prox-dgd", "ring", true}};

class Allocation : public testing::Test {
 protected:
  static constexpr int kFeatures = 40;

  Allocation() {
    std::ofstream file(data_path_);
    for (int row = 0; row < 60; ++row) {
      file << row % 2 << " " << 1 + row % 7 << ":0.5 " << kFeatures - row % 31
           << ":" << row % 5 - 1.5 << "\n";
    }
  }

  ~Allocation() override {
    TearDownSolve();
    std::remove(data_path_.c_str());
    std::remove(state_path_.c_str());
  }

  // Keeps the first error, so that calls can be chained.
  bool Ok(int32_t status) {
    status_ = status;
    return status >= 0;
  }

  bool SetUpSolve(const Variant& variant) {
    return Ok(proxmesh_linear_create(&model_)) &&
           Ok(proxmesh_linear_read(model_, data_path_.c_str())) &&
           Ok(proxmesh_problem_create(kFeatures, 4, &problem_)) &&
           Ok(proxmesh_linear_attach(model_, problem_)) &&
           Ok(variant.separable ? proxmesh_problem_set_l1(
                                      problem_, 0, kFeatures, 1e-3, nullptr)
                                : proxmesh_problem_set_l2_norm(
                                      problem_, 0, kFeatures, 1e-3)) &&
           Ok(proxmesh_graph_create_named(variant.graph, 4, 1, &graph_)) &&
           Ok(proxmesh_solver_create(problem_, graph_, &solver_)) &&
           Ok(proxmesh_solver_set_option(solver_, variant.option,
                                         variant.value));
  }

  void TearDownSolve() {
    proxmesh_solver_destroy(std::exchange(solver_, nullptr));
    proxmesh_graph_destroy(std::exchange(graph_, nullptr));
    proxmesh_problem_destroy(std::exchange(problem_, nullptr));
    proxmesh_linear_destroy(std::exchange(model_, nullptr));
  }

  int32_t SmallSolve(const Variant& variant, bool with_checkpoint) {
    const char* report = nullptr;
    const char* path = state_path_.c_str();
    if (SetUpSolve(variant) &&
        Ok(proxmesh_solver_set_option(solver_, "max_iterations", "2")) &&
        Ok(proxmesh_solver_run(solver_)) &&
        Ok(proxmesh_solver_get_string(solver_, "report", &report)) &&
        with_checkpoint && Ok(proxmesh_solver_save_checkpoint(solver_, path))) {
      TearDownSolve();
      if (SetUpSolve(variant))
        Ok(proxmesh_solver_load_checkpoint(solver_, path));
    }
    TearDownSolve();
    return status_;
  }

  const std::string stem_ =
      testing::TempDir() + "proxmesh_allocation_" + std::to_string(getpid());
  const std::string data_path_ = stem_ + ".data";
  const std::string state_path_ = stem_ + ".state";
  int32_t status_ = PROXMESH_OK;
  proxmesh_linear* model_ = nullptr;
  proxmesh_problem* problem_ = nullptr;
  proxmesh_graph* graph_ = nullptr;
  proxmesh_solver* solver_ = nullptr;
};

TEST_F(Allocation, EachFailureIsAStatusAndLeaksNothing) {
  for (const Variant& variant : kVariants) {
    const bool with_checkpoint = &variant == kVariants;
    // The first solve also fills the caches of the C and C++ runtimes.
    ASSERT_GE(SmallSolve(variant, with_checkpoint), 0) << proxmesh_last_error();
    allocations = 0;
    SmallSolve(variant, with_checkpoint);
    const int64_t count = allocations;
    int64_t reported = 0;
    for (int64_t failing = 0; failing < count; ++failing) {
      const int64_t live_before = live_blocks;
      allocations = 0;
      failing_allocation = failing;
      const int32_t status = SmallSolve(variant, with_checkpoint);
      failing_allocation = -1;
      ASSERT_EQ(live_blocks, live_before) << variant.value << " " << failing;
      // A few allocations, such as a sort's buffer, can be done without. One in
      // the plugin's callback can only be that callback's failure.
      const bool in_callback =
          status == PROXMESH_ERROR_CALLBACK &&
          std::strstr(proxmesh_last_error(), "out of memory") != nullptr;
      ASSERT_TRUE(status >= 0 || status == PROXMESH_ERROR_MEMORY || in_callback)
          << variant.value << " " << failing << ": " << proxmesh_last_error();
      reported += status == PROXMESH_ERROR_MEMORY || in_callback ? 1 : 0;
    }
    EXPECT_GT(reported, count * 9 / 10);
  }
}

TEST_F(Allocation, AnIterationAllocatesNothing) {
  for (const Variant& variant : kVariants) {
    ASSERT_TRUE(SetUpSolve(variant));
    proxmesh_solver_set_option(solver_, "tolerance", "0");
    proxmesh_solver_set_option(solver_, "check_interval", "1");
    proxmesh_solver_set_log_callback(
        solver_, [](void*, int32_t, const char*) {}, nullptr, nullptr);
    ASSERT_EQ(proxmesh_solver_step(solver_), PROXMESH_RUNNING);
    allocations = 0;
    for (int i = 0;
         i < 20 && proxmesh_solver_step(solver_) == PROXMESH_RUNNING;)
      ++i;
    const int64_t count = allocations;
    EXPECT_EQ(count, 0) << variant.value << " on " << variant.graph;
    TearDownSolve();
  }
}

}  // namespace
