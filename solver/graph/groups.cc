#include "solver/graph/groups.h"

#include <algorithm>
#include <string>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

using Group = std::vector<int32_t>;
using NeighborLists = std::vector<std::vector<int32_t>>;

constexpr size_t kMostAgentsNamed = 8;
constexpr size_t kMostGroupsNamed = 4;

NeighborLists UnionOfRounds(int32_t num_agents, const Period& rounds,
                            bool outgoing) {
  NeighborLists lists(num_agents);
  for (const auto& round : rounds) {
    const Adjacency& side = outgoing ? round->outgoing() : round->senders;
    const auto first = side.neighbors.begin();
    for (size_t row = 0; row < round->agents.size(); ++row) {
      auto& list = lists[round->agents[row]];
      list.insert(list.end(), first + side.starts[row],
                  first + side.starts[row + 1]);
    }
  }
  return lists;
}

// The first group is all that agent 0 reaches; each later one is what the first
// agent left over reaches among those left over.
std::vector<Group> FindGroups(const NeighborLists& lists) {
  std::vector<Group> groups;
  std::vector<bool> seen(lists.size());
  for (size_t root = 0; root < lists.size(); ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    Group& group = groups.emplace_back(1, static_cast<int32_t>(root));
    for (size_t k = 0; k < group.size(); ++k) {
      for (const int32_t neighbor : lists[group[k]]) {
        if (!seen[neighbor]) group.push_back(neighbor);
        seen[neighbor] = true;
      }
    }
  }
  return groups;
}

std::string GroupText(Group group, const GraphSource& source) {
  std::sort(group.begin(), group.end());
  std::string text = "{";
  for (size_t k = 0; k < std::min(group.size(), kMostAgentsNamed); ++k) {
    text += Concat(k > 0 ? ", " : "", source.NameOf(group[k]));
  }
  if (group.size() > kMostAgentsNamed) {
    text += Concat(" and ", group.size() - kMostAgentsNamed, " more");
  }
  return text + "}";
}

[[noreturn]] void FailUndirected(const std::vector<Group>& groups,
                                 const GraphSource& source) {
  std::string text;
  for (size_t k = 0; k < std::min(groups.size(), kMostGroupsNamed); ++k) {
    text += Concat(k > 0 ? ", " : "", GroupText(groups[k], source));
  }
  Fail(Status::kGraph, "the agents form ", groups.size(),
       " groups that never meet: ", text,
       groups.size() > kMostGroupsNamed ? ", ..." : "");
}

[[noreturn]] void FailDirected(const std::vector<Group>& groups, bool outgoing,
                               const GraphSource& source) {
  Group rest;
  for (size_t k = 1; k < groups.size(); ++k) {
    rest.insert(rest.end(), groups[k].begin(), groups[k].end());
  }
  Fail(Status::kGraph, "news from agents ",
       GroupText(outgoing ? groups[0] : rest, source), " never reaches agents ",
       GroupText(outgoing ? rest : groups[0], source));
}

}  // namespace

void RequireOneGroup(int32_t num_agents, const Period& rounds,
                     const GraphSource& source) {
  const bool directed = rounds.front()->directed;
  for (const bool outgoing : {true, false}) {
    const auto groups = FindGroups(UnionOfRounds(num_agents, rounds, outgoing));
    if (groups.size() > 1 && directed) FailDirected(groups, outgoing, source);
    if (groups.size() > 1) FailUndirected(groups, source);
    if (!directed) return;
  }
}

}  // namespace proxmesh::internal
