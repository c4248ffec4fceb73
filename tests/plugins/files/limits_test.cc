#include <sys/resource.h>

#include <algorithm>
#include <fstream>

#include "plugins/files/base/bulk_vector.h"
#include "tests/plugins/files/reading.h"

namespace {

// Each test may grow the address space by so much only.
class Limits : public testing::Test {
 protected:
  void SetUp() override {
#ifdef PROXMESH_SANITIZED
    GTEST_SKIP() << "a sanitizer cannot run under a memory cap";
#endif
  }
  void TearDown() override { SetCap(RLIM_INFINITY); }

  static void AllowMegabytes(rlim_t megabytes) {
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    SetCap(pages * getpagesize() + (megabytes << 20));
  }

 private:
  static void SetCap(rlim_t bytes) {
    rlimit limit = {};
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    ASSERT_EQ(setrlimit(RLIMIT_AS, &limit), 0);
  }
};

int64_t ResidentMegabytes() {
  int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * getpagesize() >> 20;
}

// A small archive of a huge text.
std::string Packed(const std::string& piece, int times) {
  return Repeat(Filter("gzip", piece), times);
}

// First, while the heap has no freed memory to use beyond the cap.
TEST_F(Limits, RowsThatDoNotFitEndInAStatusAndAShareOfThemFits) {
  const TemporaryFile file(
      Packed(Repeat("1 1:2 2:2 3:2\n0 1:2 2:2 3:2\n", 10'000), 100));
  AllowMegabytes(32);
  Model model;
  EXPECT_EQ(proxmesh_linear_read(model.get(), file.path().c_str()),
            PROXMESH_ERROR_MEMORY);
  proxmesh_linear_keep_agents(model.get(), 10, 4, 1);
  EXPECT_EQ(proxmesh_linear_read(model.get(), file.path().c_str()),
            PROXMESH_OK);
  EXPECT_EQ(model.Int("kept_rows"), 200'000);
}

TEST_F(Limits, BulkMemoryReturnsAsItsArraysAreFreed) {
  using Array = proxmesh::internal::BulkVector<int32_t>;
  constexpr int32_t kArrays = 400;
  AllowMegabytes(100);
  for (int repeat = 0; repeat < 3; ++repeat) {
    std::vector<Array> arrays;
    arrays.reserve(kArrays);
    for (int32_t k = 0; k < kArrays; ++k) arrays.emplace_back(25'000 + k, k);
    const int64_t full = ResidentMegabytes();
    // Every region keeps some, so whole regions cannot explain the drop.
    for (int32_t k = 0; k < kArrays; ++k) {
      if (k % 100 != 0) arrays[k] = Array();
    }
    EXPECT_LT(ResidentMegabytes(), full - 20);
    for (int32_t k = 0; k < kArrays; k += 100) {
      EXPECT_EQ(std::count(arrays[k].begin(), arrays[k].end(), k), 25'000 + k);
      EXPECT_EQ(reinterpret_cast<uintptr_t>(arrays[k].data()) % 64, 0U);
    }
  }
}

TEST_F(Limits, AStrayIndexIsRefusedWithoutItsMemory) {
  AllowMegabytes(32);
  for (const std::string index :
       {"2000000000", "4294967297", "18446744073709551617"}) {
    EXPECT_MENTIONS(ReadText("1 1:1\n0 " + index + ":1\n"),
                    "too_large:2: the index in '" + index);
  }
  const std::string rows = Repeat("1 1:1 7:1\n", 30'000);
  EXPECT_MENTIONS(ReadText("1 1:1\n0 90000000:1\n"),
                  "too_large:2: index 90000000 looks like a mistake");
  EXPECT_MENTIONS(ReadText(rows + "0 90000000:1\n" + rows),
                  "too_large:30001: index 90000000");
}

TEST_F(Limits, WideDataIsRead) {
  AllowMegabytes(32);
  std::string text;
  for (int row = 1; row <= 50; ++row) {
    text +=
        proxmesh::internal::Concat(row % 2, " 3:1 ", row * 1'000'000, ":1\n");
  }
  Model model;
  model.Read(TemporaryFile(text).path());
  EXPECT_EQ(model.Int("features"), 50'000'000);
  EXPECT_EQ(ReadText("1 1:1\n0 100000000:1\n", {{"features", "1e8"}}),
            "1 0:1\n-1 99999999:1\n");
}

TEST_F(Limits, AnEndlessLineIsRefused) {
  const std::string text =
      Filter("gzip", "1 1:1\n") + Packed(std::string(1 << 20, '7'), 4000);
  AllowMegabytes(300);
  EXPECT_EQ(ReadText(text),
            "too_large:2: the line is longer than the limit of 128 MiB");
}

TEST_F(Limits, TooManyColumnsAreRefused) {
  const std::string text = Packed(Repeat("1,", 100'000), 101);
  AllowMegabytes(600);
  EXPECT_MENTIONS(
      ReadText(text),
      "too_large:1: the line has more than the limit of 10000000 columns");
}

TEST_F(Limits, TooManyAgentsAreRefused) {
  const TemporaryFile file(
      Filter("seq 2000000 | paste -d ' ' - - | sed 's/^/0 /'; true", ""));
  AllowMegabytes(200);
  proxmesh_graph* graph = nullptr;
  EXPECT_EQ(
      FailureText(proxmesh_linear_read_graph(file.path().c_str(),
                                             PROXMESH_UNDIRECTED, &graph),
                  file.path()),
      "too_large:500001: the file has more than the limit of 1000000 agents");
}

}  // namespace
