#include "solver/graph/sequences.h"

#include <algorithm>
#include <utility>

#include "solver/graph/random.h"
#include "support/hash.h"

namespace proxmesh::internal {
namespace {

class SpecifiedSequence : public Sequence {
 public:
  explicit SpecifiedSequence(GraphSpec spec) : spec_(std::move(spec)) {}

  int32_t num_agents() const final { return spec_.num_agents; }
  bool directed() const final { return spec_.directed; }
  int64_t period() const override { return 0; }
  bool known_ahead() const override { return true; }
  int64_t declared_connectivity() const final {
    return spec_.declared_connectivity;
  }
  std::string Describe() const final {
    return Concat(directed() ? "directed " : "undirected ", Origin(),
                  declared_connectivity() > 0
                      ? Concat(", declared B ", declared_connectivity())
                      : "");
  }
  std::string source() const final { return spec_.source.description; }

 protected:
  const GraphSpec& spec() const { return spec_; }
  const StoredRound& Stored(int64_t round) const {
    return *spec_.rounds[round % spec_.rounds.size()];
  }
  std::string RuleText() const {
    return spec_.rule == WeightRule::kMetropolis ? "metropolis" : "max_degree";
  }
  std::string StoredText() const {
    Hash hash;
    for (const auto& round : spec_.rounds) {
      hash.AddAll(round->agents).AddAll(round->senders.starts);
      hash.AddAll(round->senders.neighbors).AddAll(round->weights);
    }
    return Concat("period ", spec_.rounds.size(), " ", hash.text());
  }

 private:
  virtual std::string Origin() const = 0;

  GraphSpec spec_;
};

class PeriodicSequence final : public SpecifiedSequence {
 public:
  using SpecifiedSequence::SpecifiedSequence;

  int64_t period() const override {
    return static_cast<int64_t>(spec().rounds.size());
  }
  const Round& At(int64_t round) override { return Stored(round); }

 private:
  std::string Origin() const override { return StoredText(); }
};

// Makes each round when it is asked for, and keeps the latest.
class ComputedSequence : public SpecifiedSequence {
 public:
  using SpecifiedSequence::SpecifiedSequence;

  const Round& At(int64_t round) final {
    if (round != latest_index_) {
      Compute(round, latest_);
      latest_index_ = round;
    }
    return latest_;
  }

 protected:
  Round latest_;

 private:
  // Leaves `result` alone if it throws.
  virtual void Compute(int64_t round, Round& result) = 0;

  int64_t latest_index_ = -1;
};

class CallbackSequence final : public ComputedSequence {
 public:
  using ComputedSequence::ComputedSequence;

  bool known_ahead() const override { return false; }

 private:
  std::string Origin() const override { return "callback, " + RuleText(); }
  void Compute(int64_t round, Round& result) override {
    result = spec().callback(round, spec().rule);
  }
};

// Round t depends on the seed and t alone.
class SeededSequence : public ComputedSequence {
 public:
  SeededSequence(const GraphSpec& spec, int64_t max_links)
      : ComputedSequence(spec), builder_(num_agents(), directed()) {
    builder_.Reserve(max_links, latest_);
    list_.links.reserve(max_links);
  }

 private:
  // Appends a canonical list.
  virtual void Draw(int64_t round, RandomStream& random, LinkList& list) = 0;

  void Compute(int64_t round, Round& result) final {
    RandomStream random(spec().seed, round);
    list_.links.clear();
    Draw(round, random, list_);
    builder_.Build(list_, spec().rule, result);
  }

  RoundBuilder builder_;
  LinkList list_;
};

class MatchingSequence final : public SeededSequence {
 public:
  explicit MatchingSequence(const GraphSpec& spec)
      : SeededSequence(spec, spec.num_agents / 2),
        order_(spec.num_agents),
        partner_(spec.num_agents) {}

 private:
  std::string Origin() const override {
    return Concat("random matchings, seed ", spec().seed);
  }
  void Draw(int64_t /*round*/, RandomStream& random, LinkList& list) override {
    random.Permute(order_);
    const int32_t last = num_agents() - 1;
    for (int32_t k = 0; k <= last; ++k) {
      partner_[order_[k]] = order_[std::min(k ^ 1, last)];
    }
    for (int32_t agent = 0; agent <= last; ++agent) {
      const int32_t partner = partner_[agent];
      if (partner < agent) list.links.push_back({partner, agent});
    }
  }

  std::vector<int32_t> order_;
  std::vector<int32_t> partner_;  // The odd one out is its own.
};

int64_t MostLinksInARound(const Period& rounds) {
  int64_t most = 0;
  for (const auto& round : rounds) most = std::max(most, CountLinks(*round));
  return most;
}

class LinkFailureSequence final : public SeededSequence {
 public:
  explicit LinkFailureSequence(const GraphSpec& spec)
      : SeededSequence(spec, MostLinksInARound(spec.rounds)) {}

 private:
  std::string Origin() const override {
    // Weights that are equal in the base part ways once links fail.
    Hash weighted;
    for (const auto& round : spec().rounds) weighted.Add(round->weighted);
    return Concat(StoredText(), ", ", RuleText(), " ", weighted.text(),
                  ", links fail at ", spec().failure_probability, ", seed ",
                  spec().seed);
  }
  void Draw(int64_t round, RandomStream& random, LinkList& list) override {
    const StoredRound& base = Stored(round);
    list.weighted = base.weighted;
    ForEachLink(base, [&](const Link& link) {
      if (random.Uniform() >= spec().failure_probability) {
        list.links.push_back(link);
      }
    });
  }
};

}  // namespace

std::unique_ptr<Sequence> MakeSequence(GraphSpec spec) {
  if (spec.kind == GraphKind::kCallback) {
    return std::make_unique<CallbackSequence>(std::move(spec));
  }
  if (spec.kind == GraphKind::kMatchings) {
    return std::make_unique<MatchingSequence>(spec);
  }
  if (spec.rounds.empty()) {  // A lone agent need not list any.
    auto silence = std::make_shared<StoredRound>();
    silence->directed = spec.directed;
    spec.rounds.push_back(std::move(silence));
  }
  if (spec.kind == GraphKind::kLinkFailures) {
    return std::make_unique<LinkFailureSequence>(spec);
  }
  return std::make_unique<PeriodicSequence>(std::move(spec));
}

}  // namespace proxmesh::internal
