// Where a graph came from, and what its user calls the agents.
#ifndef PROXMESH_SOLVER_GRAPH_SOURCE_H_
#define PROXMESH_SOLVER_GRAPH_SOURCE_H_

#include <cstdint>
#include <string>

#include "support/text.h"

namespace proxmesh::internal {

struct GraphSource {
  // For messages: its label in quotes, or else its number.
  std::string NameOf(int32_t agent) const {
    if (labels.empty()) return Concat(agent);
    size_t start = 0;
    for (int32_t k = 0; k < agent; ++k) start = labels.find('\n', start) + 1;
    return "'" + labels.substr(start, labels.find('\n', start) - start) + "'";
  }

  std::string description;
  std::string labels;  // Empty, or a line for each agent.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_GRAPH_SOURCE_H_
