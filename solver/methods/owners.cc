#include "solver/methods/owners.h"

#include <algorithm>

#include "solver/network/setup.h"
#include "solver/sparse/cholesky.h"

namespace proxmesh::internal {
namespace {

// Elimination must shrink an agent's answer to this share. A sparse factor of
// everything at the root is otherwise less work.
constexpr double kWorthEliminating = 0.5;

double SchurEntries(const BlockPattern& pattern,
                    const std::vector<bool>& shared) {
  double count = 0;
  SparseCholesky(pattern, shared)
      .ForEachOfSchur([&](BlockPattern::Pair pair, const double*, int64_t) {
        count += static_cast<double>(pattern.SizeOf(pair));
      });
  return count;
}

// Marks the blocks that the agent eliminates. `alone` has a flag for each
// coordinate that one agent uses, and that h leaves alone.
void ChooseEliminated(const OwnBlocks& own, const std::vector<bool>& alone,
                      double* marks) {
  const auto n = static_cast<int64_t>(alone.size());
  std::vector<bool> in_x, shared;
  for (const OwnBlocks::Block& block : own.blocks) {
    in_x.push_back(block.index < n);
    const auto first = alone.begin() + (in_x.back() ? block.index : 0);
    shared.push_back(in_x.back() && std::find(first, first + block.size,
                                              false) != first + block.size);
  }
  if (shared == in_x ||
      SchurEntries(own.pattern, shared) >
          kWorthEliminating * SchurEntries(own.pattern, in_x)) {
    return;
  }
  for (size_t k = 0; k < own.blocks.size(); ++k) {
    if (in_x[k] && !shared[k])
      std::fill_n(marks + own.blocks[k].index, own.blocks[k].size, 1.0);
  }
}

}  // namespace

Owners::Owners(const Context& context, const std::vector<OwnBlocks>& blocks) {
  const int64_t n = context.agents.dimension();
  Mailbox& mailbox = context.network.mailbox();
  // Each coordinate's last user, then minus its first.
  std::vector<double> users(2 * n, -kInfinity);
  for (int32_t i = 0; i < context.agents.size(); ++i) {
    const double agent = context.agents.id(i);
    for (const OwnBlocks::Block& block : blocks[i].blocks) {
      for (int64_t j = block.index; j < std::min(n, block.index + block.size);
           ++j) {
        users[j] = std::max(users[j], agent);
        users[n + j] = std::max(users[n + j], -agent);
      }
    }
  }
  SetupMaximum(mailbox, users);
  std::vector<bool> alone(n);
  int64_t used = 0;
  for (int64_t j = 0; j < n; ++j) {
    first_user.push_back(users[j] < 0 ? kNobody
                                      : static_cast<int32_t>(-users[n + j]));
    used += users[j] >= 0 ? 1 : 0;
    alone[j] = users[j] == -users[n + j] && context.regularizer.Ignores(j) &&
               !context.regularizer.HasTermOn(j);
  }
  // Only planned routes are sure to bring the eliminated blocks in at the end.
  if (used <= kMostDenseUnknowns ||
      context.plan.model != Plan::Model::kSparse ||
      context.network.placement().num_agents() == 1 ||
      !context.network.sequence().known_ahead()) {
    return;
  }
  std::vector<double> marks(n);
  for (const OwnBlocks& own : blocks)
    ChooseEliminated(own, alone, marks.data());
  SetupMaximum(mailbox, marks);
  eliminated.assign(marks.begin(), marks.end());
}

}  // namespace proxmesh::internal
