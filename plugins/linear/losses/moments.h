// Weighted sums of rows and of their products, from which the curvature of a
// linear loss follows.
#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_MOMENTS_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_MOMENTS_H_

#include <cstdint>
#include <vector>

#include "plugins/linear/losses/shard.h"

namespace proxmesh::internal {

// With a the row less `origin`, and c its weight: sum c, sum c a and
// sum c a a'. The origin must be zero in every column that a shard keeps
// sparse.
struct Moments {
  Moments(const std::vector<double>& origin, bool diagonal);

  // Every row has weight 1. For the diagonal alone.
  void AddSquares(const Shard& shard);
  // Weights are the loss's second derivatives in `pass`, or 1 if it has no x.
  void AddProducts(const Shard& shard, const Pass& pass);
  void Add(const Moments& other);
  // Of columns i >= j.
  double Product(int64_t i, int64_t j) const {
    const auto n = static_cast<int64_t>(sums.size());
    return products[j * n + i] + (i != j ? products[i * n + j] : 0);
  }

  const std::vector<double>& origin;
  double weight = 0;
  double weight_sizes = 0;  // sum |c|
  std::vector<double> sums;
  // A diagonal, or a square whose two triangles each hold a part.
  std::vector<double> products;
};

// The first row, in the columns that all the shards keep dense. Only those can
// be far from zero for their spread.
std::vector<double> FindOrigin(const std::vector<Shard>& shards,
                               int64_t features);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_MOMENTS_H_
