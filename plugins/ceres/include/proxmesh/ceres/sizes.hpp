// Counts a model's parameters and residuals as Ceres's summary does.
#ifndef PROXMESH_CERES_SIZES_HPP_
#define PROXMESH_CERES_SIZES_HPP_

#include <vector>

#include "ceres/problem.h"
#include "proxmesh/ceres/agent_cost.hpp"
#include "proxmesh/ceres/limits.hpp"
#include "proxmesh/ceres/summary.hpp"

namespace proxmesh::detail {

// The reduced problem has the blocks that vary and are used, and the residual
// blocks that use one of those.
inline void CountSizes(const ParameterBlocks& blocks, const Limits& limits,
                       const std::vector<AgentCost>& agents,
                       CeresSummary& summary) {
  std::vector<int> freedom(blocks.count());  // Zero for a constant block.
  summary.num_parameter_blocks = blocks.count();
  for (int index = 0; index < blocks.count(); ++index) {
    const ceres::Manifold* manifold = limits.FirstManifold(index);
    const int size = static_cast<int>(blocks.entries()[index].block.size);
    const int tangent_size =
        manifold != nullptr ? manifold->TangentSize() : size;
    summary.num_parameters += size;
    summary.num_effective_parameters += tangent_size;
    if (!limits.Agreed(blocks, index).constant) freedom[index] = tangent_size;
  }
  std::vector<bool> used(blocks.count());
  for (const AgentCost& agent : agents) {
    for (const CostTerm& term : agent.terms) {
      bool varies = false;
      for (const int index : agent.BlocksOf(term)) {
        if (freedom[index] > 0) used[index] = varies = true;
      }
      if (term.cost == nullptr) continue;
      ++summary.num_residual_blocks;
      summary.num_residuals += term.cost->num_residuals();
      if (!varies) continue;
      ++summary.num_residual_blocks_reduced;
      summary.num_residuals_reduced += term.cost->num_residuals();
    }
  }
  for (int index = 0; index < blocks.count(); ++index) {
    if (!used[index]) continue;
    ++summary.num_parameter_blocks_reduced;
    summary.num_parameters_reduced +=
        static_cast<int>(blocks.entries()[index].block.size);
    summary.num_effective_parameters_reduced += freedom[index];
  }
}

// Adds the problem's blocks that no residual block has brought into the model.
inline void CountUnusedBlocks(const ceres::Problem& problem,
                              const ParameterBlocks& blocks,
                              CeresSummary& summary) {
  std::vector<double*> all;
  problem.GetParameterBlocks(&all);
  for (const double* values : all) {
    if (blocks.Find(values) >= 0) continue;
    ++summary.num_parameter_blocks;
    summary.num_parameters += problem.ParameterBlockSize(values);
    summary.num_effective_parameters +=
        problem.ParameterBlockTangentSize(values);
  }
}

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_SIZES_HPP_
