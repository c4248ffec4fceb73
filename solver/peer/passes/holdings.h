// The shares of one pass that a peer holds, in the fewest blocks. Nothing is
// ever handed over, so no lost message loses a share.
#ifndef PROXMESH_SOLVER_PEER_PASSES_HOLDINGS_H_
#define PROXMESH_SOLVER_PEER_PASSES_HOLDINGS_H_

#include <cstdint>
#include <map>
#include <memory>

#include "solver/peer/config.h"
#include "solver/peer/passes/announcement.h"

namespace proxmesh::internal {

class Holdings {
 public:
  // The team must outlive it.
  Holdings(const Team& team, std::shared_ptr<const Announcement> asked);

  // Returns whether the share was news.
  bool Add(const BlockShare& part);

  // With all that are no members.
  const AgentSet& agents() const { return agents_; }
  // By their first agents.
  const std::map<int32_t, BlockShare>& parts() const { return parts_; }
  // Null until every member's share is in.
  const Share* total() const;

 private:
  // Puts it in the place of the parts within its block.
  void Replace(const BlockShare& part);

  const Team* team_;
  std::shared_ptr<const Announcement> asked_;
  Block whole_;
  AgentSet agents_;
  std::map<int32_t, BlockShare> parts_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_PASSES_HOLDINGS_H_
