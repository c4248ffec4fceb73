// Sets of agents, and the aligned blocks by which their numbers are summed when
// no route is known. Two blocks are nested or disjoint, and each is the sum of
// its halves, so a total has the same bits whatever way its parts took.
#ifndef PROXMESH_SOLVER_NETWORK_AGENT_SET_H_
#define PROXMESH_SOLVER_NETWORK_AGENT_SET_H_

#include <cstdint>
#include <string>
#include <vector>

namespace proxmesh::internal {

// The agents from `first`, a multiple of 2^level, to before first + 2^level.
// It may reach past the last agent.
struct Block {
  // The least block that holds all agents.
  static Block Whole(int32_t num_agents);

  int32_t width() const { return int32_t{1} << level; }
  int32_t end() const { return first + width(); }
  Block lower() const { return {first, level - 1}; }
  Block upper() const { return {first + width() / 2, level - 1}; }
  Block sibling() const { return {first ^ width(), level}; }
  Block parent() const { return {first & ~width(), level + 1}; }

  int32_t first = 0;
  int32_t level = 0;
};

// Two sets that meet must be of one size.
class AgentSet {
 public:
  AgentSet() = default;
  explicit AgentSet(int32_t size) : size_(size), words_((size + 63) / 64) {}
  static AgentSet All(int32_t size) { return AgentSet(size).Complement(); }

  int32_t size() const { return size_; }
  bool Has(int32_t agent) const {
    return (words_[agent / 64] >> (agent % 64) & 1) != 0;
  }
  int32_t Count() const { return CountIn(Block::Whole(size_)); }
  int32_t CountIn(Block block) const;
  bool Covers(Block block) const;
  bool Covers(const AgentSet& other) const;
  // The least agent that is in the set, or that is not, or -1.
  int32_t First() const { return FirstOtherThan(0); }
  int32_t FirstMissing() const { return FirstOtherThan(~uint64_t{0}); }
  AgentSet Complement() const;
  // The least block with the same agents of the set, which must have some.
  Block Trimmed(Block block) const;
  bool operator==(const AgentSet& other) const {
    return words_ == other.words_;
  }

  void Add(int32_t agent) { words_[agent / 64] |= uint64_t{1} << (agent % 64); }
  void Remove(int32_t agent) {
    words_[agent / 64] &= ~(uint64_t{1} << (agent % 64));
  }
  void Add(Block block);
  // Returns whether the set grew.
  bool Add(const AgentSet& other);
  void Clear();

  // Such as "0,3-5".
  std::string List() const;
  // Such as "agent 2" or "agents 0,3-5", cut short if it is long.
  std::string Name() const;

  // For files and messages. No bit past the size may be set.
  std::vector<uint64_t>& words() { return words_; }
  const std::vector<uint64_t>& words() const { return words_; }
  bool IsValid() const {
    return size_ % 64 == 0 || words_.back() >> (size_ % 64) == 0;
  }

 private:
  int32_t FirstOtherThan(uint64_t pattern) const;

  int32_t size_ = 0;
  std::vector<uint64_t> words_;
};

// The sum over the members in a block: the one place that fixes its order.
// find(block) points to a sum at hand, as every member's own must be, or is
// null. add(block, lower, upper) makes one. Both get trimmed blocks.
template <typename Find, typename Add>
auto SumOfBlock(Block block, const AgentSet& members, const Find& find,
                const Add& add) -> decltype(find(block)) {
  block = members.Trimmed(block);
  if (auto sum = find(block)) return sum;
  const auto lower = SumOfBlock(block.lower(), members, find, add);
  return add(block, lower, SumOfBlock(block.upper(), members, find, add));
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_AGENT_SET_H_
