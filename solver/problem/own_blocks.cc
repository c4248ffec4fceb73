#include "solver/problem/own_blocks.h"

namespace proxmesh::internal {

OwnBlocks::OwnBlocks(int32_t agent, const SparseCurvature& sparse, int64_t n,
                     const Manifolds& manifolds, const PrivatePart& own) {
  const int64_t end = n + static_cast<int64_t>(own.start.size());
  pattern.pairs = sparse.pairs;
  for (size_t k = 0; k < sparse.starts.size(); ++k) {
    const int64_t index = sparse.starts[k];
    const int32_t size = sparse.sizes[k];
    Require(index + size <= end, "block ", k, " of agent ", agent,
            " ends at index ", index + size - 1, ", but x has ", n,
            " numbers and the agent ", end - n, " private ones");
    const Manifold* manifold =
        (index < n ? manifolds : own.manifolds).Of(index, size);
    blocks.push_back({index, num_values, size,
                      manifold != nullptr ? *manifold : Manifold()});
    pattern.starts.push_back(num_slopes);
    pattern.sizes.push_back(manifold != nullptr ? manifold->tangent_size
                                                : size);
    num_values += size;
    num_slopes += pattern.sizes.back();
  }
  lower.setConstant(num_values, -kInfinity);
  upper.setConstant(num_values, kInfinity);
  for (const Block& block : blocks) {
    for (int64_t j = 0; block.index >= n && j < block.size; ++j) {
      const double low = lower[block.start + j] =
          own.bounds.lower[block.index - n + j];
      const double high = upper[block.start + j] =
          own.bounds.upper[block.index - n + j];
      Require(
          block.manifold.size == 0 || (low == -kInfinity && high == kInfinity),
          "private number ", block.index - n + j, " of agent ", agent,
          " is on a manifold, where no bound can act");
    }
  }
}

Vector OwnBlocks::StartFrom(int64_t n, const double* x,
                            const double* privates) const {
  Vector values(num_values);
  for (const Block& block : blocks) {
    values.segment(block.start, block.size) = ConstVectorView(
        block.index < n ? x + block.index : privates + (block.index - n),
        block.size);
  }
  return values.cwiseMax(lower).cwiseMin(upper);
}

}  // namespace proxmesh::internal
