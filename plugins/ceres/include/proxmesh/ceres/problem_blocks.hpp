// Matches a ceres::Problem's parameter blocks with ours. Ceres aborts on a
// pointer that it does not know, so it is asked only about its own.
#ifndef PROXMESH_CERES_PROBLEM_BLOCKS_HPP_
#define PROXMESH_CERES_PROBLEM_BLOCKS_HPP_

#include <string>
#include <vector>

#include "ceres/problem.h"
#include "proxmesh/ceres/parameter_blocks.hpp"

namespace proxmesh::detail {

template <typename CeresProblem>
auto HasEvaluationCallback(const CeresProblem* problem)
    -> decltype(problem->options().evaluation_callback != nullptr) {
  return problem->options().evaluation_callback != nullptr;
}

// Ceres 2.1 does not show a problem's options.
inline bool HasEvaluationCallback(const void* /*problem*/) { return false; }

// The problem's arrays that are among the blocks.
inline std::vector<double*> CheckedBlocks(const ceres::Problem& problem,
                                          const ParameterBlocks& blocks) {
  if (HasEvaluationCallback(&problem)) {
    Refuse("a problem with an EvaluationCallback is not supported");
  }
  std::vector<double*> all;
  std::vector<double*> known;
  problem.GetParameterBlocks(&all);
  for (double* values : all) {
    const int index = blocks.Find(values);
    if (index < 0) continue;
    blocks.RequireSize(index, problem.ParameterBlockSize(values));
    known.push_back(values);
  }
  return known;
}

// Calls add(name, values, size) for each block that the user did not name, in
// the order in which the residual blocks first use them. Ceres's own list is by
// address, which differs between processes.
template <typename Adder>
void AddRemainingBlocks(const ceres::Problem& problem,
                        const ParameterBlocks& blocks, const Adder& add) {
  std::vector<ceres::ResidualBlockId> ids;
  std::vector<double*> used;
  problem.GetResidualBlocks(&ids);
  for (size_t k = 0; k < ids.size(); ++k) {
    problem.GetParameterBlocksForResidualBlock(ids[k], &used);
    for (size_t j = 0; j < used.size(); ++j) {
      if (blocks.Find(used[j]) >= 0) continue;
      add("argument " + std::to_string(j) + " of residual block " +
              std::to_string(k),
          used[j], problem.ParameterBlockSize(used[j]));
    }
  }
}

inline ParameterBlocks WithRemainingBlocks(const ceres::Problem& problem,
                                           ParameterBlocks blocks) {
  for (int index = 0; index < blocks.count(); ++index) {
    for (const double* values : blocks.entries()[index].arrays) {
      if (problem.HasParameterBlock(values)) continue;
      Refuse(blocks.Label(index) + " is not in the ceres::Problem");
    }
  }
  AddRemainingBlocks(problem, blocks,
                     [&](const std::string& name, double* values, int size) {
                       blocks.Add(name, values, size);
                     });
  return blocks;
}

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_PROBLEM_BLOCKS_HPP_
