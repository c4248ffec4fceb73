// The links of a graph file in each round, from its lines.
#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LINKS_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LINKS_H_

#include <cstdint>
#include <deque>
#include <vector>

namespace proxmesh::internal {

struct FileLink {
  int32_t round;
  int32_t from;
  int32_t to;
};

struct LinkEvent {
  FileLink link;
  int32_t interface;  // Each has a connection of its own.
  bool up;
};

// Round r has links round_starts[r] to round_starts[r + 1] - 1. A link may be
// repeated, but none joins an agent to itself.
struct RoundLinks {
  std::vector<int64_t> round_starts;
  std::vector<int32_t> from;
  std::vector<int32_t> to;
};

// Each link lives in its own round.
RoundLinks GroupByRound(const std::deque<FileLink>& links, int32_t num_rounds);

// A link lives from the round in which it comes up until the one in which it
// goes down: at least in the first, and otherwise not in the last.
RoundLinks ReplayEvents(std::deque<LinkEvent> events, int32_t num_rounds);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LINKS_H_
