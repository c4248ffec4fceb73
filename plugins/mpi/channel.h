// The transport contract of proxmesh.h on an MPI communicator.
#ifndef PROXMESH_PLUGINS_MPI_CHANNEL_H_
#define PROXMESH_PLUGINS_MPI_CHANNEL_H_

#include <mpi.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "plugins/mpi/closing.h"
#include "plugins/mpi/signals.h"
#include "plugins/mpi/transfers.h"

namespace proxmesh::internal {

// The static functions are the contract's callbacks; user_data is a Channel.
class Channel {
 public:
  using Reference = std::unique_ptr<Channel, void (*)(void*)>;

  // Takes over a communicator that returns its errors. Ranks let go of a
  // channel at different times and must not wait for each other then, so it
  // closes during later opens and releases, or at last in MPI_Finalize.
  static Reference Open(MPI_Comm communicator);
  // Adds a reference, which Release ends.
  Channel* Share();

  int rank() const { return signals_.rank(); }
  int size() const { return signals_.size(); }
  // Every rank's text, each ended by a form feed. Unlike a collective of MPI's,
  // it ends when a rank aborts or stays silent.
  std::string Gather(std::string own);

  static int32_t Exchange(void* user_data, int64_t round, int32_t num_peers,
                          const int32_t* peers, const char* const* send_buffers,
                          const int64_t* send_sizes,
                          char* const* receive_buffers,
                          const int64_t* receive_sizes, double timeout_seconds,
                          int32_t* culprit, char* notice) noexcept;
  static void Abort(void* user_data, const char* notice) noexcept;
  static void Release(void* user_data) noexcept;

 private:
  explicit Channel(MPI_Comm communicator);

  // Moves on the closing of all channels, or of those that were released, and
  // deletes what is done with. True if none of them is still open.
  static bool Sweep(bool all);
  static int AtFinalize(MPI_Comm self, int key, void* value, void* extra);
  // Does not block. True once the communicator is freed.
  bool Close();
  // Null if this thread may use the channel.
  const char* WhyUnusable() const;
  int32_t Await(double timeout_seconds, int32_t& culprit, char* notice);
  // An awaited peer that did not answer our question, or -1.
  int FindSilentPeer() const;

  Transfers transfers_;
  Signals signals_;
  Closing closing_;
  std::atomic<int> references_{1};
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_CHANNEL_H_
