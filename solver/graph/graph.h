// A graph sequence as the user describes it. Solvers get a Sequence from it.
#ifndef PROXMESH_SOLVER_GRAPH_GRAPH_H_
#define PROXMESH_SOLVER_GRAPH_GRAPH_H_

#include <cstdint>
#include <functional>
#include <memory>

#include "solver/graph/links.h"
#include "solver/graph/period.h"
#include "solver/graph/round_builder.h"
#include "solver/graph/sequence.h"
#include "solver/graph/source.h"

namespace proxmesh::internal {

enum class GraphKind { kPeriodic, kMatchings, kLinkFailures, kCallback };

// All that determines a sequence.
struct GraphSpec {
  int32_t num_agents = 0;
  bool directed = false;
  GraphKind kind = GraphKind::kPeriodic;
  WeightRule rule = WeightRule::kMetropolis;
  int64_t declared_connectivity = 0;
  Period rounds;  // Of a periodic sequence, or the base of link failures.
  int64_t seed = 0;
  double failure_probability = 0;
  std::function<Round(int64_t round, WeightRule rule)> callback;
  GraphSource source;  // For reports and messages alone.
};

std::unique_ptr<Sequence> MakeSequence(GraphSpec spec);

// These refuse a size past support/limits.h. Call them before allocating.
int32_t CheckedAgentCount(int64_t num_agents);
void RequireStorable(int64_t num_rounds, int64_t num_links);

class Graph {
 public:
  // A periodic sequence with no rounds yet.
  Graph(int32_t num_agents, bool directed);

  static Graph RandomMatchings(int32_t num_agents, int64_t seed);
  static Graph LinkFailures(const Graph& base, double probability,
                            int64_t seed);
  static Graph FromCallback(int32_t num_agents, bool directed,
                            decltype(GraphSpec::callback) callback);

  // Refuses now what AddRound would refuse for its size.
  void RequireRoomFor(int64_t num_links) const;
  // Messages number the rounds from `first_round`.
  void AddRound(LinkList list, int64_t first_round = 0);
  void SetWeightRule(WeightRule rule);
  void DeclareConnectivity(int64_t rounds);
  void SetSource(GraphSource source);

  // Refuses a sequence that breaks an assumption, as far as it is known ahead.
  void Validate() const;
  // Validates, and returns a sequence that later changes do not reach.
  std::unique_ptr<Sequence> Open() const;
  // Works on a sequence that is not yet valid too.
  std::shared_ptr<const Round> RoundAt(int64_t round) const;

  const GraphSpec& spec() const { return spec_; }
  // Over the stored rounds, an undirected link counted once.
  int64_t num_links() const { return num_links_; }

 private:
  GraphSpec spec_;
  int64_t num_links_ = 0;
  RoundBuilder builder_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_GRAPH_GRAPH_H_
