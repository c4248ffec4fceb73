#include "solver/methods/agents.h"

#include "support/error.h"

namespace proxmesh::internal {

Agents::Agents(const Problem& problem, const Placement& placement,
               Counters& counters)
    : dimension_(problem.dimension),
      ids_(placement.local_agents()),
      counters_(counters) {
  for (const int32_t agent : ids_) {
    if (!problem.losses[agent]) {
      Fail(Status::kState, "agent ", agent, " has no loss");
    }
    losses_.push_back(problem.losses[agent]);
  }
}

}  // namespace proxmesh::internal
