// The checkpoint file. docs/checkpoints.md describes its format.
#ifndef PROXMESH_SOLVER_DRIVER_CHECKPOINT_FILE_H_
#define PROXMESH_SOLVER_DRIVER_CHECKPOINT_FILE_H_

#include <string>
#include <string_view>
#include <vector>

namespace proxmesh::internal {

// Fails unless a checkpoint could be written there.
void CheckCheckpointPath(const std::string& path);

// Replaces the file whole, or not at all. The states are archives, newest
// first.
void WriteCheckpointFile(const std::string& path,
                         const std::vector<std::string_view>& states);

// Empty if there is no such file.
std::vector<std::string> ReadCheckpointFile(const std::string& path);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_CHECKPOINT_FILE_H_
