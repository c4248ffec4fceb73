// Start points that the user has set and no method has taken yet.
#ifndef PROXMESH_SOLVER_DRIVER_START_POINTS_H_
#define PROXMESH_SOLVER_DRIVER_START_POINTS_H_

#include <cstdint>
#include <map>

#include "solver/base/vectors.h"

namespace proxmesh::internal {

class StartPoints {
 public:
  static constexpr int32_t kAllAgents = -1;

  void Set(int32_t agent, Vector point) {
    if (agent == kAllAgents) {
      std::map<int32_t, Vector> points;
      points[agent].swap(point);
      points_.swap(points);
    } else {
      points_[agent].swap(point);
    }
  }

  // Null if the agent has none.
  const double* Of(int32_t agent) const {
    auto found = points_.find(agent);
    if (found == points_.end()) found = points_.find(kAllAgents);
    return found == points_.end() ? nullptr : found->second.data();
  }

  bool empty() const { return points_.empty(); }
  void Clear() { points_.clear(); }

 private:
  std::map<int32_t, Vector> points_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_START_POINTS_H_
