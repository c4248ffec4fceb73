// On six ranks: the plugin keeps the rules of the MPI standard. The profiling
// interface counts its calls.
#include <gtest/gtest.h>
#include <unistd.h>

#include <thread>

#include "proxmesh/mpi.h"
#include "tests/transport/solve.h"

namespace {

int64_t duplicates = 0;
int64_t frees = 0;
int64_t unmatched = 0;  // Sends less receives.
int64_t calls_off_thread = 0;

void Count(int64_t& counter, int change) {
  int is_main = 0;
  PMPI_Is_thread_main(&is_main);
  if (is_main == 0) ++calls_off_thread;
  counter += change;
}

}  // namespace

int MPI_Comm_dup(MPI_Comm communicator, MPI_Comm* duplicate) {
  Count(duplicates, 1);
  return PMPI_Comm_dup(communicator, duplicate);
}

int MPI_Comm_free(MPI_Comm* communicator) {
  Count(frees, 1);
  return PMPI_Comm_free(communicator);
}

int MPI_Isend(const void* buffer, int count, MPI_Datatype type, int peer,
              int tag, MPI_Comm communicator, MPI_Request* request) {
  Count(unmatched, 1);
  return PMPI_Isend(buffer, count, type, peer, tag, communicator, request);
}

int MPI_Irecv(void* buffer, int count, MPI_Datatype type, int peer, int tag,
              MPI_Comm communicator, MPI_Request* request) {
  Count(unmatched, -1);
  return PMPI_Irecv(buffer, count, type, peer, tag, communicator, request);
}

int MPI_Recv(void* buffer, int count, MPI_Datatype type, int peer, int tag,
             MPI_Comm communicator, MPI_Status* status) {
  Count(unmatched, -1);
  return PMPI_Recv(buffer, count, type, peer, tag, communicator, status);
}

int MPI_Test_cancelled(const MPI_Status* status, int* cancelled) {
  const int code = PMPI_Test_cancelled(status, cancelled);
  Count(unmatched, *cancelled != 0 ? 1 : 0);
  return code;
}

namespace proxmesh::test {
namespace {

int32_t AttachToWorld(proxmesh_solver* solver, const int32_t* map) {
  return proxmesh_mpi_attach(solver, MPI_COMM_WORLD, map);
}

Process ThisRank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return {rank, 6, AttachToWorld};
}

void ExpectError(int32_t actual, int32_t status, const char* words) {
  EXPECT_EQ(actual, status);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, proxmesh_last_error());
}

// Past half the time-out, the others ask who is holding them up.
TEST(Standard, ASolveWithASlowRankSucceeds) {
  const Process process = ThisRank();
  Solve solve({"ring", {{"method", "next"}, {"timeout_seconds", "3"}}},
              process);
  solve.watch = [&](int64_t iteration) {
    if (process.index == 3 && iteration == 5) usleep(1'600'000);
    return PROXMESH_CALLBACK_OK;
  };
  EXPECT_EQ(solve.Run(), PROXMESH_OK);
}

TEST(Standard, AFailureLeavesLongMessagesInFlight) {
  Scenario scenario = {"ring", {{"method", "next"}, {"step", "0.05"}}};
  scenario.dimension = 20'000;
  Solve solve(scenario, ThisRank());
  solve.tamper = [&](int32_t agent, double* /*gradient*/) {
    return agent == 7 && solve.Int("iterations") == 2 ? PROXMESH_CALLBACK_FATAL
                                                      : PROXMESH_CALLBACK_OK;
  };
  ExpectError(solve.Run(), PROXMESH_ERROR_CALLBACK, "agent 7");
}

TEST(Standard, ARankThatCannotAttachTellsTheOthers) {
  const Process process = ThisRank();
  const std::vector<int32_t> map(10, 6);
  for (const bool has_solver : {true, false}) {
    const char* cause = has_solver ? "placed on process 6" : "no such file";
    if (process.index != 4) {
      ExpectError(Solve({}, process).Run(), PROXMESH_ERROR_ABORTED, cause);
      continue;
    }
    const Solve solve({});
    proxmesh_set_last_error("no such file");
    ExpectError(
        AttachToWorld(has_solver ? solve.solver() : nullptr, map.data()),
        PROXMESH_ERROR_ARGUMENT, has_solver ? cause : "solver is NULL");
  }
}

TEST(Standard, OnlyTheMainThreadCallsAFunneledMpi) {
  auto attached = std::make_unique<Solve>(Scenario(), ThisRank());
  std::thread([&] {
    ExpectError(AttachToWorld(Solve({}).solver(), nullptr),
                PROXMESH_ERROR_STATE, "MPI_THREAD_SERIALIZED");
    ExpectError(attached->Run(), PROXMESH_ERROR_TRANSPORT,
                "MPI_THREAD_SERIALIZED");
    attached.reset();
  }).join();
  EXPECT_EQ(calls_off_thread, 0);
}

TEST(Standard, CommunicatorsDoNotPileUp) {
  for (int k = 0; k < 40; ++k)
    EXPECT_EQ(Solve({}, ThisRank()).Steps(1), PROXMESH_RUNNING);
  EXPECT_LT(duplicates - frees, 10);
}

// MPI_Finalize calls this after the plugin's own hook, which was set later.
int ExpectNothingIsLeft(MPI_Comm /*self*/, int /*key*/, void* /*value*/,
                        void* /*extra*/) {
  int64_t total = 0;
  MPI_Allreduce(&unmatched, &total, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  EXPECT_EQ(total, 0);
  EXPECT_EQ(frees, duplicates);
  return MPI_SUCCESS;
}

}  // namespace
}  // namespace proxmesh::test

int main(int argc, char** argv) {
  using namespace proxmesh::test;
  testing::InitGoogleTest(&argc, argv);
  ExpectError(AttachToWorld(Solve({}).solver(), nullptr), PROXMESH_ERROR_STATE,
              "MPI_Init");
  // RUN_ALL_TESTS forgets earlier failures.
  if (testing::UnitTest::GetInstance()->Failed()) return 1;
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, ExpectNothingIsLeft, &key,
                         nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  const int status = RUN_ALL_TESTS();
  const Solve survivor({}, ThisRank());
  MPI_Finalize();
  ExpectError(AttachToWorld(survivor.solver(), nullptr), PROXMESH_ERROR_STATE,
              "finalized");
  return testing::UnitTest::GetInstance()->Failed() ? 1 : status;
}
