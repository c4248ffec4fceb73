#include "plugins/mpi/closing.h"

#include "plugins/mpi/check.h"

namespace proxmesh::internal {
namespace {

bool IsComplete(MPI_Request& request) {
  int complete = 0;
  CheckMpi(MPI_Test(&request, &complete, MPI_STATUS_IGNORE), "MPI_Test");
  return complete != 0;
}

}  // namespace

bool Closing::Advance(int64_t balance) noexcept {
  try {
    DiscardStrays();
    if (!AllAreReceived(balance - discarded_)) return false;
  } catch (...) {
    // Nobody is left to tell, and waiting would not mend it.
  }
  MPI_Comm_free(&communicator_);
  communicator_ = MPI_COMM_NULL;
  return true;
}

void Closing::DiscardStrays() {
  for (;;) {
    if (receive_ != MPI_REQUEST_NULL) {
      if (!IsComplete(receive_)) return;
      ++discarded_;
    }
    int found = 0;
    MPI_Status status;
    CheckMpi(
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, communicator_, &found, &status),
        "MPI_Iprobe");
    if (found == 0) return;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    stray_.resize(size);
    CheckMpi(MPI_Irecv(stray_.data(), size, MPI_BYTE, status.MPI_SOURCE,
                       status.MPI_TAG, communicator_, &receive_),
             "MPI_Irecv");
  }
}

bool Closing::AllAreReceived(int64_t balance) {
  if (sum_ != MPI_REQUEST_NULL) {
    if (!IsComplete(sum_)) return false;
    if (total_ == 0) return true;
  }
  term_ = balance;
  CheckMpi(MPI_Iallreduce(&term_, &total_, 1, MPI_INT64_T, MPI_SUM,
                          communicator_, &sum_),
           "MPI_Iallreduce");
  return false;
}

}  // namespace proxmesh::internal
