// The kinds of sequence: periodic, seeded and from a callback.
#include <algorithm>
#include <optional>
#include <utility>

#include "solver/graph/graph.h"
#include "solver/graph/random.h"
#include "support/hash.h"

namespace proxmesh::internal {
namespace {

class SpecifiedSequence final : public Sequence {
 public:
  explicit SpecifiedSequence(GraphSpec spec) : spec_(std::move(spec)) {
    if (Is(GraphKind::kPeriodic) || Is(GraphKind::kCallback)) return;
    int64_t most_links = 0;
    for (const auto& round : spec_.rounds) {
      most_links = std::max(most_links, CountLinks(*round));
    }
    if (Is(GraphKind::kMatchings)) {
      most_links = spec_.num_agents / 2;
      order_.resize(spec_.num_agents);
      partner_.resize(spec_.num_agents);
    }
    builder_.emplace(spec_.num_agents, spec_.directed);
    builder_->Reserve(most_links, latest_);
    list_.links.reserve(most_links);
  }

  int32_t num_agents() const override { return spec_.num_agents; }
  bool directed() const override { return spec_.directed; }
  int64_t period() const override {
    return Is(GraphKind::kPeriodic) ? static_cast<int64_t>(spec_.rounds.size())
                                    : 0;
  }
  bool known_ahead() const override { return !Is(GraphKind::kCallback); }
  int64_t declared_connectivity() const override {
    return spec_.declared_connectivity;
  }
  std::string source() const override { return spec_.source.description; }

  // Makes a round that is not stored when it is asked for, and keeps the
  // latest.
  const Round& At(int64_t round) override {
    if (Is(GraphKind::kPeriodic)) return Stored(round);
    if (round != latest_index_) {
      Compute(round);
      latest_index_ = round;
    }
    return latest_;
  }

  std::string Describe() const override {
    return Concat(directed() ? "directed " : "undirected ", Origin(),
                  declared_connectivity() > 0
                      ? Concat(", declared B ", declared_connectivity())
                      : "");
  }

 private:
  bool Is(GraphKind kind) const { return spec_.kind == kind; }
  const StoredRound& Stored(int64_t round) const {
    return *spec_.rounds[round % spec_.rounds.size()];
  }

  // Leaves the latest round alone if it throws.
  void Compute(int64_t round) {
    if (!builder_) {
      latest_ = spec_.callback(round, spec_.rule);
      return;
    }
    // Round t depends on the seed and t alone.
    RandomStream random(spec_.seed, round);
    list_.links.clear();
    if (Is(GraphKind::kMatchings)) {
      DrawMatching(random);
    } else {
      DrawLiveLinks(Stored(round), random);
    }
    builder_->Build(list_, spec_.rule, latest_);
  }

  // These two append a canonical list.
  void DrawMatching(RandomStream& random) {
    random.Permute(order_);
    const int32_t last = num_agents() - 1;
    for (int32_t k = 0; k <= last; ++k) {
      partner_[order_[k]] = order_[std::min(k ^ 1, last)];
    }
    for (int32_t agent = 0; agent <= last; ++agent) {
      const int32_t partner = partner_[agent];
      if (partner < agent) list_.links.push_back({partner, agent});
    }
  }

  void DrawLiveLinks(const StoredRound& base, RandomStream& random) {
    list_.weighted = base.weighted;
    ForEachLink(base, [&](const Link& link) {
      if (random.Uniform() >= spec_.failure_probability) {
        list_.links.push_back(link);
      }
    });
  }

  std::string Origin() const {
    const std::string rule =
        spec_.rule == WeightRule::kMetropolis ? "metropolis" : "max_degree";
    if (Is(GraphKind::kCallback)) return "callback, " + rule;
    if (Is(GraphKind::kMatchings)) {
      return Concat("random matchings, seed ", spec_.seed);
    }
    Hash hash;
    // Weights that are equal in the base part ways once links fail.
    Hash weighted;
    for (const auto& round : spec_.rounds) {
      hash.AddAll(round->agents).AddAll(round->senders.starts);
      hash.AddAll(round->senders.neighbors).AddAll(round->weights);
      weighted.Add(round->weighted);
    }
    std::string stored =
        Concat("period ", spec_.rounds.size(), " ", hash.text());
    if (Is(GraphKind::kPeriodic)) return stored;
    return Concat(stored, ", ", rule, " ", weighted.text(), ", links fail at ",
                  spec_.failure_probability, ", seed ", spec_.seed);
  }

  GraphSpec spec_;
  Round latest_;
  int64_t latest_index_ = -1;
  // Of a seeded sequence.
  std::optional<RoundBuilder> builder_;
  LinkList list_;
  std::vector<int32_t> order_;
  std::vector<int32_t> partner_;  // The odd one out is its own.
};

}  // namespace

std::unique_ptr<Sequence> MakeSequence(GraphSpec spec) {
  if (spec.rounds.empty()) {  // A lone agent need not list any.
    auto silence = std::make_shared<StoredRound>();
    silence->directed = spec.directed;
    spec.rounds.push_back(std::move(silence));
  }
  return std::make_unique<SpecifiedSequence>(std::move(spec));
}

}  // namespace proxmesh::internal
