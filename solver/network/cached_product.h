// Many whole periods of gossip as a few dense products, for a small undirected
// periodic sequence in one process.
#ifndef PROXMESH_SOLVER_NETWORK_CACHED_PRODUCT_H_
#define PROXMESH_SOLVER_NETWORK_CACHED_PRODUCT_H_

#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"

namespace proxmesh::internal {

class CachedProduct {
 public:
  static constexpr int32_t kMaxAgents = 256;

  // One period maps the agents' vectors X, a column each, to X * period.
  explicit CachedProduct(const Matrix& period);

  // `scratch` has the shape of `values`.
  void Apply(int64_t periods, Matrix& values, Matrix& scratch) const;

 private:
  // Entry b is 2^b periods. Any more than the last give the mean, as it does.
  std::vector<Matrix> powers_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_CACHED_PRODUCT_H_
