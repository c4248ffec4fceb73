#include "solver/network/agent_set.h"

#include <algorithm>

#include "support/text.h"

namespace proxmesh::internal {
namespace {

// Calls visit(word, mask) for the block's agents below `size`.
template <typename Visitor>
void ForEachWord(Block block, int32_t size, const Visitor& visit) {
  const int32_t end = std::min(block.end(), size);
  for (int32_t agent = block.first; agent < end; agent += 64) {
    const int32_t count = std::min(end - agent, 64);
    visit(agent / 64, ~uint64_t{0} >> (64 - count) << (agent % 64));
  }
}

}  // namespace

Block Block::Whole(int32_t num_agents) {
  Block whole;
  while (whole.end() < num_agents) ++whole.level;
  return whole;
}

int32_t AgentSet::CountIn(Block block) const {
  int32_t count = 0;
  ForEachWord(block, size_, [&](int32_t word, uint64_t mask) {
    count += __builtin_popcountll(words_[word] & mask);
  });
  return count;
}

bool AgentSet::Covers(Block block) const {
  uint64_t lacking = 0;
  ForEachWord(block, size_, [&](int32_t word, uint64_t mask) {
    lacking |= mask & ~words_[word];
  });
  return lacking == 0;
}

bool AgentSet::Covers(const AgentSet& other) const {
  for (size_t k = 0; k < words_.size(); ++k) {
    if ((other.words_[k] & ~words_[k]) != 0) return false;
  }
  return true;
}

int32_t AgentSet::FirstOtherThan(uint64_t pattern) const {
  for (size_t k = 0; k < words_.size(); ++k) {
    if (words_[k] == pattern) continue;
    const int32_t agent =
        static_cast<int32_t>(64 * k) + __builtin_ctzll(words_[k] ^ pattern);
    return agent < size_ ? agent : -1;
  }
  return -1;
}

AgentSet AgentSet::Complement() const {
  AgentSet others(size_);
  ForEachWord(Block::Whole(size_), size_, [&](int32_t word, uint64_t mask) {
    others.words_[word] = mask & ~words_[word];
  });
  return others;
}

Block AgentSet::Trimmed(Block block) const {
  if (block.level == 0) return block;
  if (CountIn(block.upper()) == 0) return Trimmed(block.lower());
  return CountIn(block.lower()) == 0 ? Trimmed(block.upper()) : block;
}

void AgentSet::Add(Block block) {
  ForEachWord(block, size_,
              [this](int32_t word, uint64_t mask) { words_[word] |= mask; });
}

bool AgentSet::Add(const AgentSet& other) {
  if (Covers(other)) return false;
  for (size_t k = 0; k < words_.size(); ++k) words_[k] |= other.words_[k];
  return true;
}

void AgentSet::Clear() { std::fill(words_.begin(), words_.end(), 0); }

std::string AgentSet::List() const {
  std::string list;
  for (int32_t agent = 0; agent < size_; ++agent) {
    if (!Has(agent)) continue;
    list += Concat(list.empty() ? "" : ",", agent);
    const int32_t first = agent;
    while (agent + 1 < size_ && Has(agent + 1)) ++agent;
    if (agent > first) list += Concat("-", agent);
  }
  return list;
}

std::string AgentSet::Name() const {
  constexpr size_t kLongestList = 200;
  std::string list = List();
  if (list.size() > kLongestList) {
    list.resize(list.rfind(',', kLongestList));
    list += Concat(" and more, ", Count(), " in all");
  }
  return Concat(Count() == 1 ? "agent " : "agents ", list);
}

}  // namespace proxmesh::internal
