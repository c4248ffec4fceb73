// The only file that knows MPI. It makes the program proxmesh-mpi.
#include <chrono>
#include <thread>

#include "proxmesh/mpi.h"
#include "support/stopwatch.h"
#include "tools/cli/command.h"
#include "tools/cli/team.h"

namespace proxmesh::internal::cli {
namespace {

class MpiTeam : public Team {
 public:
  MpiTeam() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  TextList Gather(const std::string& text) override {
    Meet(kForever);
    const char* texts = nullptr;
    Check(proxmesh_mpi_gather(MPI_COMM_WORLD, text.c_str(), nullptr, &texts));
    return SplitText(texts, '\f');
  }

  std::string FromLeader(std::string bytes) override {
    Meet(kForever);
    auto length = static_cast<int>(bytes.size());
    MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    bytes.resize(length);
    MPI_Bcast(bytes.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
    return bytes;
  }

  void Attach(proxmesh_solver* solver) override {
    Check(proxmesh_mpi_attach(solver, MPI_COMM_WORLD, nullptr));
  }

  int Leave(int exit_status) override {
    if (broken()) {
      // MPI_Finalize would wait for the silent rank. The leader goes first, as
      // it may still have results to write.
      if (!is_leader()) std::this_thread::sleep_for(std::chrono::seconds(3));
      MPI_Abort(MPI_COMM_WORLD, kExitError);
    }
    ParseNumber(FromLeader(Concat(exit_status)), exit_status);
    MPI_Finalize();
    return exit_status;
  }

 private:
  // Sleeps where MPI_Wait would spin, which leaves the core to a slower rank.
  bool Meet(double patience) override {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (const Stopwatch watch; watch.seconds() < patience;) {
      int done = 0;
      MPI_Test(&request, &done, MPI_STATUS_IGNORE);
      if (done != 0) return true;
      if (watch.seconds() > 1e-3) {
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      }
    }
    return false;
  }

  int rank_ = 0;
  int size_ = 1;
};

}  // namespace

std::unique_ptr<Team> JoinMpiTeam(const TextList& /*arguments*/) {
  return std::make_unique<MpiTeam>();
}

}  // namespace proxmesh::internal::cli
