// Ends a communicator as MPI demands: every message received, and then the
// communicator freed on every rank.
#ifndef PROXMESH_PLUGINS_MPI_CLOSING_H_
#define PROXMESH_PLUGINS_MPI_CLOSING_H_

#include <mpi.h>

#include <cstdint>
#include <vector>

namespace proxmesh::internal {

// A rank that closes sends no more, and throws away what still arrives. The
// ranks sum their sent less their received messages until that gives zero.
class Closing {
 public:
  explicit Closing(MPI_Comm communicator) : communicator_(communicator) {}

  // Does not block, and returns done(). `balance` counts the messages that this
  // rank has sent, less those that it has received by other means.
  bool Advance(int64_t balance) noexcept;
  bool done() const { return communicator_ == MPI_COMM_NULL; }

 private:
  void DiscardStrays();
  bool AllAreReceived(int64_t balance);

  MPI_Comm communicator_;
  MPI_Request receive_ = MPI_REQUEST_NULL;
  std::vector<char> stray_;
  int64_t discarded_ = 0;
  MPI_Request sum_ = MPI_REQUEST_NULL;
  int64_t term_ = 0;
  int64_t total_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_CLOSING_H_
