// What an agent's cost is made of.
#ifndef PROXMESH_CERES_AGENT_COST_HPP_
#define PROXMESH_CERES_AGENT_COST_HPP_

#include <algorithm>
#include <vector>

#include "ceres/cost_function.h"
#include "ceres/first_order_function.h"
#include "ceres/loss_function.h"
#include "proxmesh/cpp/span.hpp"

namespace proxmesh::detail {

// A residual block or, if `function` is set, a scalar function.
struct CostTerm {
  const ceres::CostFunction* cost = nullptr;
  const ceres::LossFunction* loss = nullptr;
  const ceres::FirstOrderFunction* function = nullptr;
  // For messages: its place in its ceres::Problem, or else at its agent.
  size_t number = 0;
  // Its parameter blocks are a run of AgentCost::blocks.
  size_t first_block = 0;
  int num_blocks = 0;
};

struct AgentCost {
  // Terms in a row on the same blocks, as in a fit, share one run.
  void Add(CostTerm term, const std::vector<int>& indices) {
    term.num_blocks = static_cast<int>(indices.size());
    if (terms.empty() || terms.back().num_blocks != term.num_blocks ||
        !std::equal(indices.rbegin(), indices.rend(), blocks.rbegin())) {
      blocks.insert(blocks.end(), indices.begin(), indices.end());
    }
    term.first_block = blocks.size() - indices.size();
    terms.push_back(term);
  }

  Span<const int> BlocksOf(const CostTerm& term) const {
    return {blocks.data() + term.first_block, term.num_blocks};
  }

  std::vector<CostTerm> terms;
  std::vector<int> blocks;
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_AGENT_COST_HPP_
