#include "solver/graph/generators.h"

#include <algorithm>
#include <utility>

#include "solver/graph/random.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

constexpr int32_t kDefaultRandomPeriod = 4;

Graph StaticGraph(int32_t num_agents, std::vector<Link> links) {
  Graph graph(num_agents, false);
  graph.AddRound({std::move(links)});
  return graph;
}

Graph Ring(int32_t m, int64_t /*seed*/) {
  std::vector<Link> links(m);
  for (int32_t i = 0; i < m; ++i) links[i] = {i, (i + 1) % m};
  return StaticGraph(m, std::move(links));
}

Graph Path(int32_t m, int64_t /*seed*/) { return GridGraph(1, m); }

Graph Star(int32_t m, int64_t /*seed*/) {
  std::vector<Link> links(m - 1);
  for (int32_t i = 1; i < m; ++i) links[i - 1] = {0, i};
  return StaticGraph(m, std::move(links));
}

Graph Complete(int32_t m, int64_t /*seed*/) {
  const int64_t num_links = int64_t{m} * (m - 1) / 2;
  RequireStorable(1, num_links);
  std::vector<Link> links;
  links.reserve(num_links);
  for (int32_t to = 1; to < m; ++to) {
    for (int32_t from = 0; from < to; ++from) links.push_back({from, to});
  }
  return StaticGraph(m, std::move(links));
}

Graph SquarestGrid(int32_t m, int64_t /*seed*/) {
  int32_t rows = 1;
  for (int32_t divisor = 2; divisor * divisor <= m; ++divisor) {
    if (m % divisor == 0) rows = divisor;
  }
  return GridGraph(rows, m / rows);
}

Graph OnePeerExponential(int32_t m, int64_t /*seed*/) {
  Graph graph(m, true);
  for (int32_t hop = 1; hop < std::max(m, 2); hop *= 2) {
    std::vector<Link> links(m);
    for (int32_t i = 0; i < m; ++i) links[i] = {(i + m - hop) % m, i};
    graph.AddRound({std::move(links)});
  }
  return graph;
}

Graph DefaultRandomPeriodic(int32_t m, int64_t seed) {
  return RandomPeriodicGraph(m, kDefaultRandomPeriod, seed);
}

struct Generator {
  const char* name;
  Graph (*make)(int32_t num_agents, int64_t seed);
};

constexpr Generator kGenerators[] = {
    {"ring", Ring},
    {"path", Path},
    {"star", Star},
    {"complete", Complete},
    {"grid", SquarestGrid},
    {"exponential", OnePeerExponential},
    {"random_matchings", Graph::RandomMatchings},
    {"random_periodic", DefaultRandomPeriodic},
};

std::vector<Link> RandomTree(int32_t m, RandomStream& random) {
  std::vector<int32_t> order(m);
  random.Permute(order);
  std::vector<Link> links(m - 1);
  for (int32_t k = 1; k < m; ++k) {
    links[k - 1] = {order[random.Below(k)], order[k]};
  }
  return links;
}

}  // namespace

Graph NamedGraph(std::string_view name, int32_t num_agents, int64_t seed) {
  CheckedAgentCount(num_agents);
  std::string names;
  for (const Generator& generator : kGenerators) {
    if (name == generator.name) return generator.make(num_agents, seed);
    names += Concat(names.empty() ? "" : "|", generator.name);
  }
  Fail(Status::kArgument, "name is '", name, "', but must be one of ", names);
}

Graph GridGraph(int32_t rows, int32_t columns) {
  Require(rows >= 1 && columns >= 1, "rows and columns are ", rows, " and ",
          columns, ", but each must be at least 1");
  const int32_t m = CheckedAgentCount(int64_t{rows} * columns);
  std::vector<Link> links;
  for (int32_t i = 0; i < m; ++i) {
    if (i >= columns) links.push_back({i - columns, i});
    if (i % columns > 0) links.push_back({i - 1, i});
  }
  return StaticGraph(m, std::move(links));
}

// Deals a spanning tree among the rounds, and tops each up at random. The
// m / 2 links of a round are too few to connect more than two agents.
Graph RandomPeriodicGraph(int32_t num_agents, int32_t period, int64_t seed) {
  Graph graph(num_agents, false);
  Require(period >= 2, "period is ", period,
          ", but must be at least 2, since no single round is connected");
  const size_t links_a_round = num_agents > 2 ? num_agents / 2 : 0;
  RequireStorable(period, period * static_cast<int64_t>(links_a_round));
  RandomStream random(seed, 0);
  const std::vector<Link> tree = RandomTree(num_agents, random);
  for (int32_t round = 0; round < period; ++round) {
    std::vector<Link> links;
    for (size_t k = round; k < tree.size(); k += period) {
      links.push_back(tree[k]);
    }
    while (links.size() < links_a_round) {
      const int32_t from = random.Below(num_agents);
      const int32_t hop = 1 + random.Below(num_agents - 1);
      links.push_back({from, (from + hop) % num_agents});
    }
    graph.AddRound({std::move(links)});
  }
  return graph;
}

}  // namespace proxmesh::internal
