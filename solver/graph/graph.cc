#include "solver/graph/graph.h"

#include <algorithm>
#include <utility>

#include "solver/graph/connectivity.h"
#include "solver/graph/groups.h"
#include "support/error.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

// Far past any use, and low enough that sums of rounds cannot overflow.
constexpr int64_t kLargestDeclaredB = 1'000'000'000'000'000;

std::shared_ptr<const StoredRound> Store(const LinkList& list, WeightRule rule,
                                         RoundBuilder& builder) {
  auto round = std::make_shared<StoredRound>();
  round->weighted = list.weighted;
  builder.Build(list, rule, *round);
  return round;
}

}  // namespace

int32_t CheckedAgentCount(int64_t num_agents) {
  Require(num_agents >= 1, "num_agents is ", num_agents,
          ", but must be at least 1");
  if (num_agents > kMaxAgents) {
    Fail(Status::kTooLarge, "num_agents is ", num_agents, ", but the limit is ",
         kMaxAgents);
  }
  return static_cast<int32_t>(num_agents);
}

void RequireStorable(int64_t num_rounds, int64_t num_links) {
  if (num_rounds > kMaxPeriod) {
    Fail(Status::kTooLarge, "the period would have ", num_rounds,
         " rounds, but the limit is ", kMaxPeriod);
  }
  if (num_links > kMaxLinks) {
    Fail(Status::kTooLarge, "the graph would have ", num_links,
         " links, but the limit is ", kMaxLinks);
  }
}

Graph::Graph(int32_t num_agents, bool directed)
    : builder_(CheckedAgentCount(num_agents), directed) {
  spec_.num_agents = num_agents;
  spec_.directed = directed;
}

Graph Graph::RandomMatchings(int32_t num_agents, int64_t seed) {
  Graph graph(num_agents, false);
  graph.spec_.kind = GraphKind::kMatchings;
  graph.spec_.seed = seed;
  return graph;
}

Graph Graph::LinkFailures(const Graph& base, double probability, int64_t seed) {
  Require(base.spec_.kind == GraphKind::kPeriodic,
          "base must be a periodic sequence");
  Require(probability >= 0 && probability < 1, "probability is ", probability,
          ", but must be in [0, 1)");
  Graph graph = base;
  graph.spec_.kind = GraphKind::kLinkFailures;
  graph.spec_.declared_connectivity = 0;
  graph.spec_.failure_probability = probability;
  graph.spec_.seed = seed;
  graph.Validate();
  return graph;
}

Graph Graph::FromCallback(int32_t num_agents, bool directed,
                          decltype(GraphSpec::callback) callback) {
  Graph graph(num_agents, directed);
  graph.spec_.kind = GraphKind::kCallback;
  graph.spec_.callback = std::move(callback);
  return graph;
}

void Graph::RequireRoomFor(int64_t num_links) const {
  if (spec_.kind != GraphKind::kPeriodic) {
    Fail(Status::kState, "rounds can be added to a periodic sequence only");
  }
  RequireStorable(0, num_links);  // So that the sum cannot overflow.
  RequireStorable(static_cast<int64_t>(spec_.rounds.size()) + 1,
                  num_links_ + num_links);
}

void Graph::AddRound(LinkList list, int64_t first_round) {
  RequireRoomFor(static_cast<int64_t>(list.links.size()));
  Canonicalize(spec_.num_agents, spec_.directed,
               first_round + static_cast<int64_t>(spec_.rounds.size()), list);
  spec_.rounds.push_back(Store(list, spec_.rule, builder_));
  num_links_ += static_cast<int64_t>(list.links.size());
}

void Graph::SetWeightRule(WeightRule rule) {
  if (rule == spec_.rule) return;
  Period rounds = spec_.rounds;
  for (auto& round : rounds) {
    if (round->weighted) continue;
    LinkList list;
    ForEachLink(*round, [&](const Link& link) { list.links.push_back(link); });
    round = Store(list, rule, builder_);
  }
  spec_.rounds = std::move(rounds);
  spec_.rule = rule;
}

void Graph::DeclareConnectivity(int64_t rounds) {
  Require(rounds >= 1 && rounds <= kLargestDeclaredB, "rounds is ", rounds,
          ", but must be in [1, ", kLargestDeclaredB, "]");
  spec_.declared_connectivity = rounds;
}

void Graph::SetSource(GraphSource source) {
  std::string& labels = source.labels;
  if (!labels.empty() && labels.back() != '\n') labels += '\n';
  const auto count = std::count(labels.begin(), labels.end(), '\n');
  Require(count == 0 || count == spec_.num_agents, "there are ", count,
          " labels for ", spec_.num_agents, " agents");
  spec_.source = std::move(source);
}

void Graph::Validate() const {
  if (spec_.kind == GraphKind::kMatchings ||
      spec_.kind == GraphKind::kCallback || spec_.num_agents == 1) {
    return;
  }
  if (spec_.rounds.empty()) Fail(Status::kGraph, "the graph has no rounds");
  RequireOneGroup(spec_.num_agents, spec_.rounds, spec_.source);
  if (spec_.declared_connectivity > 0) {
    RequirePlausibleConnectivity(spec_.num_agents, spec_.rounds,
                                 spec_.declared_connectivity, spec_.source);
  }
}

std::unique_ptr<Sequence> Graph::Open() const {
  Validate();
  return MakeSequence(spec_);
}

std::shared_ptr<const Round> Graph::RoundAt(int64_t round) const {
  Require(round >= 0, "round is ", round, ", but must be at least 0");
  if (spec_.kind != GraphKind::kPeriodic) {
    return std::make_shared<Round>(MakeSequence(spec_)->At(round));
  }
  if (spec_.rounds.empty()) Fail(Status::kState, "the graph has no rounds");
  return spec_.rounds[round % spec_.rounds.size()];
}

}  // namespace proxmesh::internal
