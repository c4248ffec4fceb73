#include "solver/methods/agents.h"

#include "support/error.h"

namespace proxmesh::internal {

Agents::Agents(const Problem& problem, const Placement& placement,
               Counters& counters)
    : dimension_(problem.dimension),
      ids_(placement.local_agents()),
      manifolds_(problem.manifolds),
      counters_(counters) {
  for (const int32_t agent : ids_) {
    if (!problem.losses[agent]) {
      Fail(Status::kState, "agent ", agent, " has no loss");
    }
    losses_.push_back(problem.losses[agent]);
    const PrivatePart& part = problem.PrivatePartOf(agent);
    if (!part.start.empty()) private_parts_[agent] = part;
  }
}

const PrivatePart& Agents::private_part(int32_t local) const {
  return PrivatePart::Among(private_parts_, ids_[local]);
}

}  // namespace proxmesh::internal
