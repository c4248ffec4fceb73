#include "solver/network/block_gather.h"

#include <algorithm>

namespace proxmesh::internal {

BlockGather::BlockGather(Mailbox& mailbox, Matrix& vectors, Merger merge)
    : mailbox_(mailbox),
      vectors_(vectors),
      merge_(std::move(merge)),
      num_agents_(mailbox.placement().num_agents()),
      all_(AgentSet::All(num_agents_)),
      summed_(num_agents_) {
  // The record of who holds what takes a bit for each pair of agents.
  constexpr int32_t kMostAgents = 30'000;
  if (num_agents_ > kMostAgents) {
    Fail(Status::kTooLarge, "a sequence that is not known ahead may have ",
         kMostAgents, " agents, but this one has ", num_agents_);
  }
  held_.assign(num_agents_, AgentSet(num_agents_));
  held_before_ = held_;
}

void BlockGather::Start(int64_t size) {
  size_ = size;
  if (sums_.size() == 0) sums_.setZero(vectors_.rows(), num_agents_);
  summed_.Clear();
  for (int32_t agent = 0; agent < num_agents_; ++agent) {
    held_[agent].Clear();
    held_[agent].Add(agent);
  }
}

int64_t BlockGather::Post(const Round& round, Collection* collection) {
  for (const int32_t agent : round.agents) held_before_[agent] = held_[agent];
  arrivals_.clear();
  int64_t sent = 0;
  const Adjacency& senders = round.senders;
  for (size_t row = 0; row < round.agents.size(); ++row) {
    const int32_t to = round.agents[row];
    for (int32_t e = senders.starts[row]; e < senders.starts[row + 1]; ++e) {
      const int32_t from = senders.neighbors[e];
      if (from == kRootAgent || held_[to].Covers(held_before_[from])) continue;
      sent += Pass(from, to, Block::Whole(num_agents_), collection);
    }
  }
  return sent;
}

int64_t BlockGather::Pass(int32_t from, int32_t to, Block block,
                          Collection* collection) {
  const AgentSet& offered = held_before_[from];
  if (held_[to].Covers(block) || offered.CountIn(block) == 0) return 0;
  if (!offered.Covers(block)) {
    const int64_t sent = Pass(from, to, block.lower(), collection);
    return sent + Pass(from, to, block.upper(), collection);
  }
  held_[to].Add(block);
  block = all_.Trimmed(block);
  const Placement& placement = mailbox_.placement();
  if (placement.IsLocal(from) && !placement.IsLocal(to)) {
    mailbox_.Send(placement.HostOf(to), Sum(block), size_);
  } else if (placement.IsLocal(to) && !placement.IsLocal(from)) {
    arrivals_.emplace_back(block,
                           mailbox_.Expect(placement.HostOf(from), size_));
  }
  if (collection == nullptr) return size_;
  return size_ + collection->Pass(from, to, block.first,
                                  std::min(block.end(), num_agents_));
}

void BlockGather::Deliver() {
  for (const auto& [block, ticket] : arrivals_) {
    std::copy_n(mailbox_.Received(ticket), size_, Column(block));
    if (block.level > 0) summed_.Add(block.upper().first);
  }
}

int32_t BlockGather::FirstMissing() const {
  return held_[kRootAgent].FirstMissing();
}

void BlockGather::Finish() {
  if (num_agents_ == 1 || !mailbox_.placement().IsLocal(kRootAgent)) return;
  std::copy_n(Sum(Block::Whole(num_agents_)), size_,
              vectors_.col(kRootAgent).data());
}

double* BlockGather::Column(Block block) {
  return block.level == 0 ? vectors_.col(block.first).data()
                          : sums_.col(block.upper().first).data();
}

const double* BlockGather::Sum(Block block) {
  const auto find = [this](Block part) -> const double* {
    const bool kept = part.level == 0 || summed_.Has(part.upper().first);
    return kept ? Column(part) : nullptr;
  };
  const auto add = [this](Block part, const double* lower,
                          const double* upper) {
    std::copy_n(lower, size_, Column(part));
    merge_(upper, Column(part));
    summed_.Add(part.upper().first);
    return Column(part);
  };
  return SumOfBlock(block, all_, find, add);
}

void BlockGather::Visit(Archive& archive) {
  if (archive.loading()) Start(0);
  archive.Integer("flood.size", size_, vectors_.rows());
  std::vector<uint64_t> known;
  for (const AgentSet& held : held_) {
    known.insert(known.end(), held.words().begin(), held.words().end());
  }
  archive.Array("flood.known", known);
  const uint64_t* next = known.data();
  for (int32_t agent = 0; agent < num_agents_; ++agent) {
    for (uint64_t& word : held_[agent].words()) word = *next++;
    archive.Check(held_[agent].IsValid(), "flood.known");
    // Format 1 marks the root's vector, which never travels, as known to all.
    if (agent != kRootAgent) held_[agent].Remove(kRootAgent);
  }
  // In format 1 single vectors travel, from which any sum can be made.
  if (!archive.Has("flood.sums")) return;
  archive.Array("flood.sums", sums_);
  archive.Array("flood.summed", summed_.words());
}

}  // namespace proxmesh::internal
