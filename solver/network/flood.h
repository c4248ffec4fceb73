// Brings every agent's vector to the root when the sequence is not known ahead.
// An agent passes on whatever vectors its neighbor lacks; since each process
// sees each whole round, all know who has what.
#ifndef PROXMESH_SOLVER_NETWORK_FLOOD_H_
#define PROXMESH_SOLVER_NETWORK_FLOOD_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "solver/base/archive.h"
#include "solver/base/vectors.h"
#include "solver/graph/round.h"
#include "solver/network/mailbox.h"

namespace proxmesh::internal {

class Flood {
 public:
  // `table` has a column for every agent, local or not.
  Flood(Mailbox& mailbox, Matrix& table);

  // Floods the first `size` entries of each column.
  void Start(int64_t size);
  // Returns how many vectors cross the round's links.
  int64_t Post(const Round& round);
  void Deliver();
  // An agent that the root has not heard from, or -1.
  int32_t FirstMissing() const;
  void Visit(Archive& archive);

 private:
  int64_t Pass(int32_t from, int32_t to);

  Mailbox& mailbox_;
  Matrix& table_;
  int32_t num_agents_;
  int64_t words_;  // For one agent's set.
  int64_t size_ = 0;
  std::vector<uint64_t> known_;
  std::vector<uint64_t> known_before_;
  std::vector<std::pair<int32_t, Mailbox::Ticket>> arrivals_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_FLOOD_H_
