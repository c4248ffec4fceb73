// Which agents use each coordinate of x, and which of them keep it to
// themselves.
#ifndef PROXMESH_SOLVER_METHODS_OWNERS_H_
#define PROXMESH_SOLVER_METHODS_OWNERS_H_

#include <cstdint>
#include <vector>

#include "solver/methods/method.h"
#include "solver/problem/own_blocks.h"

namespace proxmesh::internal {

struct Owners {
  static constexpr int32_t kNobody = -1;

  // Set-up exchanges. `blocks` are the local agents'.
  Owners(const Context& context, const std::vector<OwnBlocks>& blocks);

  std::vector<int32_t> first_user;
  // Whether its only user eliminates it. That agent's blocks of x go all or
  // none, as its answers shrink or fill in.
  std::vector<bool> eliminated;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_METHODS_OWNERS_H_
