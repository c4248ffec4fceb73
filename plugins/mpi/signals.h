// What ranks tell each other when a solve goes wrong.
#ifndef PROXMESH_PLUGINS_MPI_SIGNALS_H_
#define PROXMESH_PLUGINS_MPI_SIGNALS_H_

#include <mpi.h>

#include <cstdint>
#include <vector>

#include "proxmesh/proxmesh.h"

namespace proxmesh::internal {

// Besides abort notices there is a question, "are you waiting too?". It tells
// the silent rank from those that it holds up. Receiving is by probe, so that
// no request is pending between exchanges.
class Signals {
 public:
  // Uses three tags.
  Signals(MPI_Comm communicator, int first_tag);

  int rank() const { return rank_; }
  int size() const { return static_cast<int>(requests_.size()); }
  // Sends the notice to every other rank, waiting a second at most.
  void Abort(const char* notice);
  // Answers questions. True if an abort notice came, which is then in `notice`.
  bool Poll(char* notice);
  void Ask(int peer);
  bool HasAnswered(int peer) const { return answered_[peer]; }
  // Signals sent less signals received.
  int64_t balance() const { return balance_; }

 private:
  enum Kind { kNotice, kQuestion, kAnswer };

  void SendEmpty(int peer, Kind kind);
  // The sender, or -1 if no such signal is there.
  int TryReceive(Kind kind, char* buffer, int capacity);

  MPI_Comm communicator_;
  int first_tag_;
  int rank_ = 0;
  bool asked_ = false;
  int64_t balance_ = 0;
  std::vector<bool> answered_;
  std::vector<MPI_Request> requests_;  // Made ahead: Abort must not allocate.
  char notice_[PROXMESH_NOTICE_SIZE] = "";
};

// Cuts the text to fit PROXMESH_NOTICE_SIZE.
void CopyNotice(const char* text, char* notice);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_SIGNALS_H_
