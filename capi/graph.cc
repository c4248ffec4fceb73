// The C ABI of graph sequences.
#include "solver/graph/graph.h"

#include <algorithm>
#include <exception>
#include <optional>
#include <utility>

#include "capi/graph_handle.h"
#include "capi/user_data.h"
#include "solver/graph/generators.h"
#include "solver/graph/properties.h"

struct proxmesh_graph {
  proxmesh::internal::Graph graph;
  // Set on the handle that is lent to a round callback: the round asked for.
  std::optional<int64_t> lent_for = std::nullopt;
  // Why its links were refused, kept in case the callback ignores the status.
  std::exception_ptr refusal = nullptr;
};

namespace proxmesh::internal {
namespace {

const Graph& GraphOf(const proxmesh_graph* graph) {
  return NotNull(graph, "graph").graph;
}

template <typename Make>
int32_t CreateGraph(proxmesh_graph** graph, const Make& make) {
  return Guard([&] {
    NotNull(graph, "graph") = nullptr;
    *graph = new proxmesh_graph{make()};
  });
}

bool IsDirected(int32_t direction) {
  Require(direction == PROXMESH_UNDIRECTED || direction == PROXMESH_DIRECTED,
          "direction is ", direction,
          ", but must be PROXMESH_UNDIRECTED or PROXMESH_DIRECTED");
  return direction == PROXMESH_DIRECTED;
}

void AddLinks(proxmesh_graph& handle, int64_t num_links, const int32_t* from,
              const int32_t* to, const double* weights) {
  if (handle.lent_for && !handle.graph.spec().rounds.empty()) {
    Fail(Status::kState, "the graph callback described round ",
         *handle.lent_for, " twice");
  }
  Require(num_links >= 0, "num_links is ", num_links,
          ", but must be at least 0");
  handle.graph.RequireRoomFor(num_links);
  Require(num_links == 0 || from != nullptr, "from is NULL");
  Require(num_links == 0 || to != nullptr, "to is NULL");
  LinkList list{std::vector<Link>(num_links), weights != nullptr};
  for (int64_t k = 0; k < num_links; ++k) {
    list.links[k] = {from[k], to[k], list.weighted ? weights[k] : 0};
  }
  handle.graph.AddRound(std::move(list), handle.lent_for.value_or(0));
}

struct RoundCallback {
  int32_t num_agents;
  bool directed;
  proxmesh_round_fn describe;
  UserData data;

  Round operator()(int64_t round, WeightRule rule) const {
    proxmesh_graph links{Graph(num_agents, directed), round};
    links.graph.SetWeightRule(rule);
    CallOrFail(
        [&] {
          const int32_t code = describe(data.get(), round, &links);
          if (links.refusal) std::rethrow_exception(links.refusal);
          return code;
        },
        "the graph callback in round ", round);
    if (links.graph.spec().rounds.empty()) links.graph.AddRound({});
    return *links.graph.RoundAt(0);
  }
};

void CopyLinks(const Round& round, int32_t* from, int32_t* to,
               double* weights) {
  const Adjacency& in = round.senders;
  if (from != nullptr)
    std::copy(in.neighbors.begin(), in.neighbors.end(), from);
  if (weights != nullptr) {
    std::copy(round.weights.begin(), round.weights.end(), weights);
  }
  for (size_t row = 0; to != nullptr && row < round.agents.size(); ++row) {
    std::fill(to + in.starts[row], to + in.starts[row + 1], round.agents[row]);
  }
}

}  // namespace

std::unique_ptr<Sequence> SequenceOf(const proxmesh_graph* graph) {
  return GraphOf(graph).Open();
}

}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_graph_create(int32_t num_agents, int32_t direction,
                              proxmesh_graph** graph) {
  return CreateGraph(graph,
                     [&] { return Graph(num_agents, IsDirected(direction)); });
}

int32_t proxmesh_graph_add_round(proxmesh_graph* graph, int64_t num_links,
                                 const int32_t* from, const int32_t* to,
                                 const double* weights) {
  return Guard([&] {
    proxmesh_graph& handle = NotNull(graph, "graph");
    try {
      AddLinks(handle, num_links, from, to, weights);
      handle.refusal = nullptr;
    } catch (...) {
      if (handle.lent_for) handle.refusal = std::current_exception();
      throw;
    }
  });
}

int32_t proxmesh_graph_create_named(const char* name, int32_t num_agents,
                                    int64_t seed, proxmesh_graph** graph) {
  return CreateGraph(graph, [&] {
    return NamedGraph(&NotNull(name, "name"), num_agents, seed);
  });
}

int32_t proxmesh_graph_create_grid(int32_t rows, int32_t columns,
                                   proxmesh_graph** graph) {
  return CreateGraph(graph, [&] { return GridGraph(rows, columns); });
}

int32_t proxmesh_graph_create_random_periodic(int32_t num_agents,
                                              int32_t period, int64_t seed,
                                              proxmesh_graph** graph) {
  return CreateGraph(
      graph, [&] { return RandomPeriodicGraph(num_agents, period, seed); });
}

int32_t proxmesh_graph_create_link_failures(const proxmesh_graph* base,
                                            double probability, int64_t seed,
                                            proxmesh_graph** graph) {
  return CreateGraph(graph, [&] {
    return Graph::LinkFailures(NotNull(base, "base").graph, probability, seed);
  });
}

int32_t proxmesh_graph_create_callback(int32_t num_agents, int32_t direction,
                                       proxmesh_round_fn round, void* user_data,
                                       proxmesh_release_fn release,
                                       proxmesh_graph** graph) {
  return Guard([&] {
    if (graph != nullptr) *graph = nullptr;
    const UserData data = Adopt(user_data, release);
    Require(round != nullptr, "round is NULL");
    const bool directed = IsDirected(direction);
    proxmesh_graph*& result = NotNull(graph, "graph");
    result = new proxmesh_graph{
        Graph::FromCallback(num_agents, directed,
                            RoundCallback{num_agents, directed, round, data})};
  });
}

void proxmesh_graph_destroy(proxmesh_graph* graph) {
  if (graph != nullptr && !graph->lent_for) delete graph;
}

int32_t proxmesh_graph_set_weight_rule(proxmesh_graph* graph,
                                       const char* rule) {
  return Guard([&] {
    proxmesh_graph& handle = NotNull(graph, "graph");
    const std::string_view name = &NotNull(rule, "rule");
    Require(name == "metropolis" || name == "max_degree", "rule is '", name,
            "', but must be one of metropolis|max_degree");
    handle.graph.SetWeightRule(name == "metropolis" ? WeightRule::kMetropolis
                                                    : WeightRule::kMaxDegree);
  });
}

int32_t proxmesh_graph_declare_connectivity(proxmesh_graph* graph,
                                            int64_t rounds) {
  return Guard(
      [&] { NotNull(graph, "graph").graph.DeclareConnectivity(rounds); });
}

int32_t proxmesh_graph_set_source(proxmesh_graph* graph, const char* source,
                                  const char* labels) {
  return Guard([&] {
    NotNull(graph, "graph")
        .graph.SetSource(
            {&NotNull(source, "source"), &NotNull(labels, "labels")});
  });
}

int32_t proxmesh_graph_get_source(const proxmesh_graph* graph,
                                  const char** source, const char** labels) {
  return Guard([&] {
    const GraphSource& stored = GraphOf(graph).spec().source;
    NotNull(source, "source") = stored.description.c_str();
    NotNull(labels, "labels") = stored.labels.c_str();
  });
}

int32_t proxmesh_graph_validate(const proxmesh_graph* graph) {
  return Guard([&] { GraphOf(graph).Validate(); });
}

int32_t proxmesh_graph_get_int(const proxmesh_graph* graph, const char* name,
                               int64_t* value) {
  return Guard([&] {
    int64_t& result = NotNull(value, "value");
    result =
        static_cast<int64_t>(GraphProperty(GraphOf(graph), name, Type::kInt));
  });
}

int32_t proxmesh_graph_get_double(const proxmesh_graph* graph, const char* name,
                                  double* value) {
  return Guard([&] {
    double& result = NotNull(value, "value");
    result = GraphProperty(GraphOf(graph), name, Type::kDouble);
  });
}

int32_t proxmesh_graph_get_round(const proxmesh_graph* graph, int64_t round,
                                 int64_t capacity, int64_t* num_links,
                                 int32_t* from, int32_t* to, double* weights) {
  return Guard([&] {
    int64_t& count = NotNull(num_links, "num_links");
    Require(capacity >= 0, "capacity is ", capacity,
            ", but must be at least 0");
    const auto links = GraphOf(graph).RoundAt(round);
    count = links->num_links();
    if (capacity == 0) return;
    Require(capacity >= count, "capacity is ", capacity, ", but round ", round,
            " has ", count, " links");
    CopyLinks(*links, from, to, weights);
  });
}
