#ifndef PROXMESH_SOLVER_BASE_LOG_H_
#define PROXMESH_SOLVER_BASE_LOG_H_

#include <functional>

namespace proxmesh::internal {

enum class LogLevel { kInfo, kWarning };
using Log = std::function<void(LogLevel, const char* line)>;

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_BASE_LOG_H_
