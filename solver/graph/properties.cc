#include "solver/graph/properties.h"

#include <algorithm>

#include "solver/graph/connectivity.h"
#include "solver/graph/contraction.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

constexpr Entry kGraphEntries[] = {
    {"agents", Type::kInt, "", "", "The number of agents, m."},
    {"period", Type::kInt, "", "",
     "The rounds after which the sequence repeats; absent if it does not."},
    {"directed", Type::kInt, "", "", "1 if links are one-way, else 0."},
    {"known_ahead", Type::kInt, "", "",
     "1 unless the rounds come from a callback."},
    {"links", Type::kInt, "", "",
     "The links of all rounds of a period, an undirected one counted once."},
    {"min_weight", Type::kDouble, "", "",
     "Eta, the least weight that an agent gives itself or a neighbor."},
    {"connectivity", Type::kInt, "", "",
     "B, the rounds within which news from any agent reaches all: computed "
     "for a periodic sequence, else as declared."},
    {"contraction", Type::kDouble, "", "",
     "The factor by which one period of gossip shrinks disagreement."},
    {"contraction_per_round", Type::kDouble, "", "",
     "Gamma, the mean such factor for one round; sampled if the sequence is "
     "seeded."},
};

// The failure of a link lowers no weight, so the base's least weight stands.
double MinWeight(const GraphSpec& spec) {
  if (spec.kind == GraphKind::kMatchings && spec.num_agents > 1) return 0.5;
  double least = 1;
  for (const auto& round : spec.rounds) {
    for (const double weight : round->weights) least = std::min(least, weight);
    for (const double own : round->self_weights) least = std::min(least, own);
  }
  return least;
}

}  // namespace

Table GraphProperties() { return {"graph property", kGraphEntries}; }

double GraphProperty(const Graph& graph, const char* name, Type type) {
  const Table table = GraphProperties();
  const std::string_view property = table[table.Find(name, type)].name;
  const auto require = [&](bool present, const char* reason) {
    if (present) return;
    Fail(Status::kUnavailable, "graph property ", name,
         " is absent: the sequence ", reason);
  };
  const GraphSpec& spec = graph.spec();
  const bool periodic = spec.kind == GraphKind::kPeriodic;
  const bool known_ahead = spec.kind != GraphKind::kCallback;
  if (property == "agents") return spec.num_agents;
  if (property == "directed") return spec.directed ? 1 : 0;
  if (property == "known_ahead") return known_ahead ? 1 : 0;
  if (property == "connectivity" && !periodic) {
    require(spec.declared_connectivity > 0,
            "does not repeat, and none was declared");
    return static_cast<double>(spec.declared_connectivity);
  }
  if (property == "min_weight" || property == "contraction_per_round") {
    require(known_ahead, "is not known ahead");
    return property == "min_weight" ? MinWeight(spec)
                                    : ContractionPerRound(*graph.Open());
  }
  require(periodic, "does not repeat");
  if (property == "period") return static_cast<double>(spec.rounds.size());
  if (property == "links") return static_cast<double>(graph.num_links());
  if (property == "contraction") return ContractionPerPeriod(*graph.Open());
  graph.Validate();
  return static_cast<double>(Connectivity(spec.num_agents, spec.rounds));
}

}  // namespace proxmesh::internal
