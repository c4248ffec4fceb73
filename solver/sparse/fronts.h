// The shape of a sparse Cholesky factor: an order of the blocks that keeps it
// sparse, cut into runs whose columns are stored and worked on as dense panels.
#ifndef PROXMESH_SOLVER_SPARSE_FRONTS_H_
#define PROXMESH_SOLVER_SPARSE_FRONTS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/sparse/pattern.h"

namespace proxmesh::internal {

// Blocks are named by their positions in the order.
struct Front {
  int32_t first = 0;  // Its pivots run from here to before `end`.
  int32_t end = 0;
  std::vector<int32_t> border;  // The later rows of its panel, rising.
};

struct Fronts {
  // The kept blocks are not eliminated. They come last and in their own order,
  // each as a front whose panel is its column of the Schur complement.
  Fronts(const BlockPattern& pattern, const std::vector<bool>& kept);

  std::vector<int32_t> order;  // The block at each position.
  std::vector<Front> fronts;
  size_t num_eliminated = 0;  // Of the fronts.
  double work = 0;            // The multiplications of a factorization.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_SPARSE_FRONTS_H_
