// Sums every agent's vector at the root when the sequence is not known ahead.
// An agent passes on the sums of the largest blocks that it holds and its
// neighbor lacks; since each process sees each whole round, all know who holds
// what. The total has the bits that peers give it.
#ifndef PROXMESH_SOLVER_NETWORK_BLOCK_GATHER_H_
#define PROXMESH_SOLVER_NETWORK_BLOCK_GATHER_H_

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "solver/base/archive.h"
#include "solver/base/vectors.h"
#include "solver/graph/round.h"
#include "solver/network/agent_set.h"
#include "solver/network/collection.h"
#include "solver/network/mailbox.h"

namespace proxmesh::internal {

class BlockGather {
 public:
  using Merger = std::function<void(const double* from, double* into)>;

  // `vectors` has a column for every agent, local or not.
  BlockGather(Mailbox& mailbox, Matrix& vectors, Merger merge);

  // Gathers the first `size` entries of each column.
  void Start(int64_t size);
  // Returns how many numbers cross the round's links. A collection, if there is
  // one, travels with the sums.
  int64_t Post(const Round& round, Collection* collection);
  void Deliver();
  // An agent that the root has not heard from, or -1.
  int32_t FirstMissing() const;
  // Once there is none, leaves the total in the root's column.
  void Finish();
  void Visit(Archive& archive);

 private:
  // Sends what `to` lacks of the block, and returns in how many numbers.
  int64_t Pass(int32_t from, int32_t to, Block block, Collection* collection);
  // Of a trimmed block.
  double* Column(Block block);
  const double* Sum(Block block);

  Mailbox& mailbox_;
  Matrix& vectors_;
  Merger merge_;
  int32_t num_agents_;
  AgentSet all_;
  int64_t size_ = 0;
  std::vector<AgentSet> held_;
  std::vector<AgentSet> held_before_;  // Of the agents in this round.
  // A block's sum is the same whoever holds it, so a process keeps it once, by
  // the first agent of its upper half.
  Matrix sums_;
  AgentSet summed_;
  std::vector<std::pair<Block, Mailbox::Ticket>> arrivals_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_BLOCK_GATHER_H_
