// The messages of one exchange, in flight.
#ifndef PROXMESH_PLUGINS_MPI_TRANSFERS_H_
#define PROXMESH_PLUGINS_MPI_TRANSFERS_H_

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace proxmesh::internal {

// MPI cannot take back a send, or a receive that has begun. So it only ever
// sees buffers of ours, and an exchange can be given up at any moment. A long
// message passes through them in pieces that stay in the cache, which makes the
// copies cheap and keeps MPI's counts within an int.
class Transfers {
 public:
  Transfers(MPI_Comm communicator, int tag)
      : communicator_(communicator), tag_(tag) {}

  // Forgets the last exchange, which must be done.
  void Clear();
  void Receive(int peer, char* buffer, int64_t size);
  void Send(int peer, const char* buffer, int64_t size);

  // Moves the messages on without blocking. True if a piece was completed.
  bool Advance();
  bool done() const { return in_flight_ == 0; }
  // Those with whom a message is unfinished.
  std::vector<int> AwaitedPeers() const;
  // The peer of the message on which an error was thrown, or -1.
  int faulty_peer() const { return faulty_peer_; }
  // Lets go of what is in flight, and ends all exchanges. MPI may use this
  // object until every message is received.
  void Abandon();
  // Pieces sent less pieces received, as far as is known by now.
  int64_t Balance();

 private:
  struct Message {
    int peer;
    const char* source;  // Null in a receive.
    char* destination;
    int64_t size;
    int64_t posted = 0;
  };
  struct Piece {
    size_t message = 0;
    int64_t offset = 0;
    int size = 0;
    std::unique_ptr<char[]> bytes;  // Room for any piece; touched only as used.
  };

  void Begin(const Message& message);
  void Post(int slot);
  void Complete(int slot, const MPI_Status& status);

  MPI_Comm communicator_;
  int tag_;
  std::vector<Message> messages_;
  int num_slots_ = 0;  // In use. The vectors by slot only grow.
  int in_flight_ = 0;
  int faulty_peer_ = -1;
  int64_t balance_ = 0;  // Takes each posted receive for received.
  std::vector<Piece> pieces_;
  std::vector<MPI_Request> requests_;
  std::vector<MPI_Status> statuses_;
  std::vector<int> completed_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_TRANSFERS_H_
