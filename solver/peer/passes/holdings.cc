#include "solver/peer/passes/holdings.h"

#include <iterator>
#include <utility>

#include "solver/peer/passes/shares.h"

namespace proxmesh::internal {

Holdings::Holdings(const Team& team, std::shared_ptr<const Announcement> asked)
    : team_(&team),
      asked_(std::move(asked)),
      whole_(Block::Whole(team.num_agents)),
      agents_(asked_->members.Complement()) {}

bool Holdings::Add(const BlockShare& part) {
  Block block = part.block;
  if (agents_.Covers(block) || !ShareFits(*team_, *asked_, part)) return false;
  agents_.Add(block);
  Replace(part);
  while (block.level < whole_.level && agents_.Covers(block.sibling())) {
    block = block.parent();
  }
  if (block.level == part.block.level) return true;
  const auto find = [this](Block wanted) -> std::shared_ptr<const Share> {
    const auto after = parts_.upper_bound(wanted.first);
    if (after == parts_.begin()) return nullptr;
    const BlockShare& held = std::prev(after)->second;
    return held.block.end() >= wanted.end() ? held.share : nullptr;
  };
  const auto add = [this](Block, const auto& lower, const auto& upper) {
    return std::make_shared<Share>(
        MergeShares(*team_, *asked_, *lower, *upper));
  };
  Replace({block, SumOfBlock(block, asked_->members, find, add)});
  return true;
}

void Holdings::Replace(const BlockShare& part) {
  parts_.erase(parts_.lower_bound(part.block.first),
               parts_.lower_bound(part.block.end()));
  parts_.emplace(part.block.first, part);
}

const Share* Holdings::total() const {
  return !parts_.empty() && agents_.Covers(whole_)
             ? parts_.begin()->second.share.get()
             : nullptr;
}

}  // namespace proxmesh::internal
