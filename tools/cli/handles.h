// Owners of the C ABI's handles.
#ifndef PROXMESH_TOOLS_CLI_HANDLES_H_
#define PROXMESH_TOOLS_CLI_HANDLES_H_

#include <memory>

#include "proxmesh/linear.h"
#include "proxmesh/peer.h"
#include "proxmesh/proxmesh.h"
#include "support/guard.h"

namespace proxmesh::internal {

struct DestroyHandle {
  void operator()(proxmesh_graph* it) const { proxmesh_graph_destroy(it); }
  void operator()(proxmesh_linear* it) const { proxmesh_linear_destroy(it); }
  void operator()(proxmesh_peer* it) const { proxmesh_peer_destroy(it); }
  void operator()(proxmesh_problem* it) const { proxmesh_problem_destroy(it); }
  void operator()(proxmesh_solver* it) const { proxmesh_solver_destroy(it); }
};

template <typename T>
using Owned = std::unique_ptr<T, DestroyHandle>;

// Calls a function whose last parameter receives a new handle.
template <typename T, typename Function, typename... Arguments>
Owned<T> Create(Function create, Arguments... arguments) {
  T* handle = nullptr;
  ThrowIfError(create(arguments..., &handle));
  return Owned<T>(handle);
}

template <typename T>
int64_t GetInt(int32_t (*get)(const T*, const char*, int64_t*),
               const Owned<T>& handle, const char* name) {
  int64_t value = 0;
  ThrowIfError(get(handle.get(), name, &value));
  return value;
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_TOOLS_CLI_HANDLES_H_
