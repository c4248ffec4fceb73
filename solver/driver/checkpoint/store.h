// Checkpoint files across processes. Each process has its own, and a crash can
// leave one a checkpoint behind the rest. So each file also keeps the state
// that it held before, and the processes resume from the newest that all have.
#ifndef PROXMESH_SOLVER_DRIVER_CHECKPOINT_STORE_H_
#define PROXMESH_SOLVER_DRIVER_CHECKPOINT_STORE_H_

#include <cstdint>
#include <set>
#include <string>

#include "solver/network/mailbox.h"

namespace proxmesh::internal {

class CheckpointStore {
 public:
  struct State {
    int64_t clock = -1;  // Tells a run's states apart.
    std::string archive;
  };

  explicit CheckpointStore(Mailbox& mailbox) : mailbox_(mailbox) {}

  // This process's file.
  std::string FileOf(const std::string& path) const;
  // Before a set-up exchange: checks that the file can be written. A process
  // other than 0 makes sure that it has one, if only empty, so that a lost file
  // cannot pass for a first checkpoint that was cut short.
  void Prepare(const std::string& path) const;
  void Save(const std::string& path, const State& state);
  // A set-up exchange. The archive is empty if no checkpoint was completed.
  State Load(const std::string& path);

 private:
  // What a save at `clock` must keep of the file, or nothing.
  std::string StateToKeep(const std::string& file, int64_t clock) const;

  Mailbox& mailbox_;
  // Hashes of the states that a load passed over, since some process lacks
  // them.
  std::set<size_t> orphans_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_CHECKPOINT_STORE_H_
