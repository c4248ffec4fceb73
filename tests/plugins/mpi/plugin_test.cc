// What the MPI plugin promises beyond the tests of every transport.
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "plugins/mpi/channel.h"
#include "proxmesh/mpi.h"
#include "tests/transport/solve.h"

namespace {
int64_t num_sends = 0;
bool sends_fail = false;
}  // namespace

// MPI's profiling interface lets us stand between the plugin and MPI.
int MPI_Isend(const void* buffer, int count, MPI_Datatype type, int peer,
              int tag, MPI_Comm communicator, MPI_Request* request) {
  ++num_sends;
  // No tag is negative, so MPI itself raises the error.
  if (std::exchange(sends_fail, false)) tag = -7;
  return PMPI_Isend(buffer, count, type, peer, tag, communicator, request);
}

namespace proxmesh::test {
namespace {

using internal::Channel;

TEST(Plugin, SendsOneMessageAPeerAndRound) {
  OnProcesses(3, [](const Process& process) {
    const Solve solve({"complete", {{"method", "next"}}}, process);
    solve.Steps(1);
    num_sends = 0;
    EXPECT_EQ(solve.Steps(10), PROXMESH_RUNNING);
    EXPECT_EQ(num_sends, 10 * 2);
  });
}

TEST(Plugin, ReturnsAnMpiError) {
  OnProcesses(3, [](const Process& process) {
    Solve solve({}, process);
    solve.watch = [&](int64_t /*iteration*/) {
      sends_fail = process.index == 1;
      return PROXMESH_CALLBACK_OK;
    };
    EXPECT_EQ(solve.Run(), PROXMESH_ERROR_TRANSPORT);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "MPI_Isend failed",
                        proxmesh_last_error());
  });
}

TEST(Plugin, RefusesBadArgumentsAndLeavesTheErrorHandler) {
  const Solve solve({});
  for (const int32_t handle : {-5, 99999, MPI_Comm_c2f(MPI_COMM_NULL)}) {
    EXPECT_EQ(proxmesh_mpi_attach_handle(solve.solver(), handle, nullptr),
              PROXMESH_ERROR_ARGUMENT);
  }
  EXPECT_EQ(proxmesh_mpi_attach(nullptr, MPI_COMM_WORLD, nullptr),
            PROXMESH_ERROR_ARGUMENT);
  const std::vector<int32_t> all_on_one(10, 0);
  EXPECT_EQ(
      proxmesh_mpi_attach(solve.solver(), MPI_COMM_WORLD, all_on_one.data()),
      PROXMESH_ERROR_ARGUMENT);
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
  EXPECT_EQ(handler, MPI_ERRORS_ARE_FATAL);
}

TEST(Plugin, GathersTheTextsOfAllRanks) {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  int32_t rank = -1;
  const char* texts = nullptr;
  ASSERT_EQ(proxmesh_mpi_gather(MPI_COMM_WORLD, nullptr, &rank, &texts),
            PROXMESH_OK);
  EXPECT_EQ(texts, std::string(size, '\f'));
  std::string expected;
  for (int other = 0; other < size; ++other) {
    expected += std::string(other, 'x') + '\f';
  }
  const std::string own(rank, 'x');
  ASSERT_EQ(proxmesh_mpi_gather(MPI_COMM_WORLD, own.c_str(), nullptr, &texts),
            PROXMESH_OK);
  EXPECT_EQ(texts, expected);
  EXPECT_EQ(proxmesh_mpi_gather(MPI_COMM_WORLD, "", nullptr, nullptr),
            PROXMESH_ERROR_ARGUMENT);
  EXPECT_EQ(proxmesh_mpi_gather(MPI_COMM_NULL, "", nullptr, &texts),
            PROXMESH_ERROR_ARGUMENT);
}

// Ranks 0 and 1 each get a channel to the other.
void OnAChannel(const std::function<void(Channel*, int32_t rank)>& body) {
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &communicator);
  MPI_Comm_set_errhandler(communicator, MPI_ERRORS_RETURN);
  const Channel::Reference channel = Channel::Open(communicator);
  OnProcesses(
      2, [&](const Process& process) { body(channel.get(), process.index); });
}

int32_t Swap(Channel* channel, int32_t rank, const char* out, int64_t out_size,
             char* in, int64_t in_size, double timeout_seconds = 60) {
  const int32_t peer = 1 - rank;
  int32_t culprit = -1;
  char notice[PROXMESH_NOTICE_SIZE] = "";
  const int32_t code =
      Channel::Exchange(channel, 0, 1, &peer, &out, &out_size, &in, &in_size,
                        timeout_seconds, &culprit, notice);
  EXPECT_EQ(culprit, code == PROXMESH_EXCHANGE_OK ? -1 : peer);
  return code;
}

// Rank 1 comes so late that rank 0 has given up, and has reused its buffers.
TEST(Channel, TouchesNoBufferAfterATimeOut) {
  OnAChannel([](Channel* channel, int32_t rank) {
    constexpr int64_t kSize = 200'000;
    std::string out(kSize, 'a');
    std::string in(kSize, '-');
    if (rank == 0) {
      EXPECT_EQ(Swap(channel, 0, out.data(), kSize, in.data(), kSize, 0.01),
                PROXMESH_EXCHANGE_TIMEOUT);
      std::fill(out.begin(), out.end(), 'b');
      MPI_Send(nullptr, 0, MPI_CHAR, 1, 0, MPI_COMM_WORLD);
      MPI_Recv(nullptr, 0, MPI_CHAR, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      EXPECT_EQ(in.find('a'), std::string::npos);
      return;
    }
    MPI_Recv(nullptr, 0, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    EXPECT_EQ(Swap(channel, 1, out.data(), kSize, in.data(), kSize, 0.2),
              PROXMESH_EXCHANGE_TIMEOUT);
    EXPECT_EQ(in.find('b'), std::string::npos);
    MPI_Send(nullptr, 0, MPI_CHAR, 0, 0, MPI_COMM_WORLD);
  });
}

TEST(Channel, RefusesAMessageOfTheWrongSize) {
  for (const int64_t sent : {4, 12}) {
    OnAChannel([&](Channel* channel, int32_t rank) {
      char bytes[12] = "";
      EXPECT_EQ(
          Swap(channel, rank, bytes, rank == 0 ? sent : 0, bytes, 8 * rank),
          rank == 0 ? PROXMESH_EXCHANGE_OK : PROXMESH_EXCHANGE_FAILED);
    });
  }
}

// Only the last block has memory of its own: the others all share one.
char* MapSparingly(int64_t num_blocks, int64_t block) {
  auto* bytes = static_cast<char*>(
      mmap(nullptr, num_blocks * block, PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  const int file = memfd_create("block", 0);
  EXPECT_EQ(ftruncate(file, block), 0);
  for (int64_t k = 0; k + 1 < num_blocks; ++k) {
    EXPECT_NE(mmap(bytes + k * block, block, PROT_READ | PROT_WRITE,
                   MAP_SHARED | MAP_FIXED | MAP_POPULATE, file, 0),
              MAP_FAILED);
  }
  close(file);
  return bytes;
}

TEST(Channel, CarriesMoreThanTwoGigabytes) {
  OnAChannel([](Channel* channel, int32_t rank) {
    constexpr int64_t kBlock = 4 << 20;
    constexpr int64_t kSize = 513 * kBlock;
    char* bytes = MapSparingly(kSize / kBlock, kBlock);
    if (rank == 0) bytes[0] = bytes[kSize - 2] = 'x';
    EXPECT_EQ(Swap(channel, rank, bytes, rank == 0 ? kSize - 1 : 0, bytes,
                   rank == 1 ? kSize - 1 : 0),
              PROXMESH_EXCHANGE_OK);
    EXPECT_EQ(bytes[0], 'x');
    EXPECT_EQ(bytes[kSize - 2], 'x');
    munmap(bytes, kSize);
  });
}

}  // namespace
}  // namespace proxmesh::test
