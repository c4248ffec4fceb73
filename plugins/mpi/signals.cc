#include "plugins/mpi/signals.h"

#include <cstdio>
#include <cstring>

#include "plugins/mpi/check.h"
#include "plugins/mpi/waiter.h"

namespace proxmesh::internal {
namespace {

constexpr double kAbortSeconds = 1;

}  // namespace

void CopyNotice(const char* text, char* notice) {
  std::snprintf(notice, PROXMESH_NOTICE_SIZE, "%s", text);
}

Signals::Signals(MPI_Comm communicator, int first_tag)
    : communicator_(communicator), first_tag_(first_tag) {
  int size = 0;
  CheckMpi(MPI_Comm_rank(communicator, &rank_), "MPI_Comm_rank");
  CheckMpi(MPI_Comm_size(communicator, &size), "MPI_Comm_size");
  answered_.resize(size);
  requests_.resize(size, MPI_REQUEST_NULL);
}

// Errors are ignored: a rank that cannot be told will time out.
void Signals::Abort(const char* notice) {
  CopyNotice(notice, notice_);
  const int length = static_cast<int>(std::strlen(notice_)) + 1;
  for (int peer = 0; peer < size(); ++peer) {
    if (peer == rank_) continue;
    if (MPI_Isend(notice_, length, MPI_BYTE, peer, first_tag_ + kNotice,
                  communicator_, &requests_[peer]) == MPI_SUCCESS)
      ++balance_;
  }
  Waiter waiter;
  int sent = 0;
  while (sent == 0 && waiter.Pause() < kAbortSeconds) {
    MPI_Testall(size(), requests_.data(), &sent, MPI_STATUSES_IGNORE);
  }
  for (MPI_Request& request : requests_) {
    if (request != MPI_REQUEST_NULL) MPI_Request_free(&request);
  }
}

bool Signals::Poll(char* notice) {
  if (TryReceive(kNotice, notice, PROXMESH_NOTICE_SIZE) >= 0) return true;
  const int asker = TryReceive(kQuestion, nullptr, 0);
  if (asker >= 0) SendEmpty(asker, kAnswer);
  const int answerer = asked_ ? TryReceive(kAnswer, nullptr, 0) : -1;
  if (answerer >= 0) answered_[answerer] = true;
  return false;
}

void Signals::Ask(int peer) {
  asked_ = true;
  answered_[peer] = false;
  SendEmpty(peer, kQuestion);
}

void Signals::SendEmpty(int peer, Kind kind) {
  CheckMpi(MPI_Isend(nullptr, 0, MPI_BYTE, peer, first_tag_ + kind,
                     communicator_, &requests_[peer]),
           "MPI_Isend");
  ++balance_;
  MPI_Request_free(&requests_[peer]);
}

// A signal is short, so one that a probe has seen has arrived whole.
int Signals::TryReceive(Kind kind, char* buffer, int capacity) {
  const int tag = first_tag_ + kind;
  int found = 0;
  MPI_Status status;
  CheckMpi(MPI_Iprobe(MPI_ANY_SOURCE, tag, communicator_, &found, &status),
           "MPI_Iprobe");
  if (found == 0) return -1;
  CheckMpi(MPI_Recv(buffer, capacity, MPI_BYTE, status.MPI_SOURCE, tag,
                    communicator_, MPI_STATUS_IGNORE),
           "MPI_Recv");
  --balance_;
  return status.MPI_SOURCE;
}

}  // namespace proxmesh::internal
