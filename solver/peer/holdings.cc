#include "solver/peer/holdings.h"

#include <utility>

#include "solver/peer/shares.h"

namespace proxmesh::internal {

Holdings::Holdings(const Team& team, std::shared_ptr<const Announcement> asked)
    : team_(&team),
      asked_(std::move(asked)),
      whole_(Block::Whole(team.num_agents)),
      agents_(asked_->members.Complement()) {}

bool Holdings::Add(BlockShare part) {
  Block& block = part.block;
  if (agents_.Covers(block) || !ShareFits(*team_, *asked_, part)) return false;
  agents_.Add(block);
  parts_.erase(parts_.lower_bound(block.first),
               parts_.lower_bound(block.end()));
  for (; block.level < whole_.level && agents_.Covers(block.sibling());
       block = block.parent()) {
    const auto found = parts_.find(block.sibling().first);
    if (found == parts_.end()) continue;  // It has no members.
    const Share& other = *found->second.share;
    part.share = std::make_shared<Share>(
        found->first < block.first
            ? MergeShares(*team_, *asked_, other, *part.share)
            : MergeShares(*team_, *asked_, *part.share, other));
    parts_.erase(found);
  }
  parts_.emplace(block.first, part);
  return true;
}

const Share* Holdings::total() const {
  return !parts_.empty() && agents_.Covers(whole_)
             ? parts_.begin()->second.share.get()
             : nullptr;
}

}  // namespace proxmesh::internal
