#include "plugins/mpi/transfers.h"

#include <algorithm>
#include <cstring>

#include "plugins/mpi/check.h"

namespace proxmesh::internal {
namespace {

constexpr int64_t kPieceBytes = int64_t{256} * 1024;
constexpr int kPiecesInFlight = 2;  // For each message.

}  // namespace

void Transfers::Clear() {
  messages_.clear();
  num_slots_ = 0;
}

void Transfers::Receive(int peer, char* buffer, int64_t size) {
  Begin({peer, nullptr, buffer, size});
}

void Transfers::Send(int peer, const char* buffer, int64_t size) {
  Begin({peer, buffer, nullptr, size});
}

void Transfers::Begin(const Message& message) {
  messages_.push_back(message);
  for (int k = 0; k < kPiecesInFlight && k * kPieceBytes < message.size; ++k) {
    if (static_cast<size_t>(num_slots_) == pieces_.size()) {
      requests_.push_back(MPI_REQUEST_NULL);
      statuses_.emplace_back();
      completed_.emplace_back();
      pieces_.emplace_back();
    }
    pieces_[num_slots_].message = messages_.size() - 1;
    Post(num_slots_++);
  }
}

// MPI matches pieces in the order in which they are posted.
void Transfers::Post(int slot) {
  Piece& piece = pieces_[slot];
  Message& message = messages_[piece.message];
  piece.offset = message.posted;
  piece.size =
      static_cast<int>(std::min(kPieceBytes, message.size - piece.offset));
  if (!piece.bytes) piece.bytes.reset(new char[kPieceBytes]);
  faulty_peer_ = message.peer;
  if (message.source != nullptr) {
    std::memcpy(piece.bytes.get(), message.source + piece.offset, piece.size);
    CheckMpi(MPI_Isend(piece.bytes.get(), piece.size, MPI_BYTE, message.peer,
                       tag_, communicator_, &requests_[slot]),
             "MPI_Isend");
  } else {
    // Complete checks the size. MPICH would raise a truncation on the world's
    // error handler, which aborts.
    CheckMpi(
        MPI_Irecv(piece.bytes.get(), static_cast<int>(kPieceBytes), MPI_BYTE,
                  message.peer, tag_, communicator_, &requests_[slot]),
        "MPI_Irecv");
  }
  faulty_peer_ = -1;
  balance_ += message.source != nullptr ? 1 : -1;
  message.posted += piece.size;
  ++in_flight_;
}

bool Transfers::Advance() {
  int count = 0;
  const int code = MPI_Testsome(num_slots_, requests_.data(), &count,
                                completed_.data(), statuses_.data());
  for (int k = 0; code == MPI_ERR_IN_STATUS && k < count; ++k) {
    faulty_peer_ = messages_[pieces_[completed_[k]].message].peer;
    CheckMpi(statuses_[k].MPI_ERROR, "an MPI message");
  }
  CheckMpi(code, "MPI_Testsome");
  for (int k = 0; k < count; ++k) Complete(completed_[k], statuses_[k]);
  return count > 0;
}

void Transfers::Complete(int slot, const MPI_Status& status) {
  const Piece& piece = pieces_[slot];
  const Message& message = messages_[piece.message];
  --in_flight_;
  if (message.source == nullptr) {
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    if (size != piece.size) {
      faulty_peer_ = message.peer;
      Fail(Status::kTransport, "a message has ", piece.offset + size,
           " bytes, but should have ", message.size);
    }
    std::memcpy(message.destination + piece.offset, piece.bytes.get(), size);
  }
  if (message.posted < message.size) Post(slot);
}

std::vector<int> Transfers::AwaitedPeers() const {
  std::vector<int> peers;
  for (int slot = 0; slot < num_slots_; ++slot) {
    if (requests_[slot] == MPI_REQUEST_NULL) continue;
    const int peer = messages_[pieces_[slot].message].peer;
    if (std::find(peers.begin(), peers.end(), peer) == peers.end()) {
      peers.push_back(peer);
    }
  }
  return peers;
}

void Transfers::Abandon() {
  for (int slot = 0; slot < num_slots_; ++slot) {
    MPI_Request& request = requests_[slot];
    if (request == MPI_REQUEST_NULL) continue;
    if (messages_[pieces_[slot].message].source == nullptr) {
      MPI_Cancel(&request);
    } else {
      MPI_Request_free(&request);
    }
  }
  in_flight_ = 0;
}

// Only abandoned receives are pending, and one may still get its piece.
int64_t Transfers::Balance() {
  int64_t pending = 0;
  for (MPI_Request& request : requests_) {
    if (request == MPI_REQUEST_NULL) continue;
    int complete = 0;
    int cancelled = 0;
    MPI_Status status;
    if (MPI_Test(&request, &complete, &status) != MPI_SUCCESS) {
      request = MPI_REQUEST_NULL;  // It met a piece, and failed.
    } else if (complete == 0) {
      ++pending;
    } else {
      MPI_Test_cancelled(&status, &cancelled);
      if (cancelled != 0) ++balance_;
    }
  }
  return balance_ + pending;
}

}  // namespace proxmesh::internal
