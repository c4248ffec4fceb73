// Turns a model into the library's Problem.
#ifndef PROXMESH_CERES_ASSEMBLY_HPP_
#define PROXMESH_CERES_ASSEMBLY_HPP_

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "proxmesh/ceres/cost_pass.hpp"
#include "proxmesh/ceres/limits.hpp"

namespace proxmesh::detail {

// Functions and manifolds that the model has taken over, by address.
using Owned = std::unordered_map<const void*, std::shared_ptr<const void>>;

// What one solve's summary needs to know, and the library does not.
struct Notes {
  // Set if the solve must do without the matrix, unasked.
  std::string warning;
  // By agent: why its last pass rejected the point, if it did.
  std::vector<std::string> rejections;
};

inline void RequireFinite(const ParameterBlocks& blocks, int index) {
  const ParameterBlocks::Entry& entry = blocks.entries()[index];
  for (int64_t j = 0; j < entry.block.size; ++j) {
    if (std::isfinite(entry.arrays[0][j])) continue;
    Refuse(blocks.Label(index) + ": entry " + std::to_string(j) +
           " is not finite");
  }
}

// The library's x cannot be empty. Without shared blocks, it is a constant 0.
inline std::vector<double> StartOf(const ParameterBlocks& blocks) {
  for (int index = 0; index < blocks.count(); ++index) {
    RequireFinite(blocks, index);
  }
  return blocks.dimension() > 0 ? blocks.Read() : std::vector<double>(1);
}

class Assembly {
 public:
  // `notes` may be null.
  Assembly(const ParameterBlocks& blocks, const Limits& limits,
           const std::vector<AgentCost>& agents, Owned owned,
           std::shared_ptr<Notes> notes)
      : num_agents_(static_cast<int32_t>(agents.size())),
        problem_(std::max<int64_t>(blocks.dimension(), 1), num_agents_) {
    snapshot_->owned = std::move(owned);
    if (notes) notes->rejections.resize(num_agents_);
    snapshot_->notes = std::move(notes);
    if (blocks.dimension() == 0) problem_.SetBounds({0.0}, {0.0});
    for (int index = 0; index < blocks.count(); ++index) {
      if (blocks.entries()[index].agent != kAllAgents) {
        RequireFinite(blocks, index);
      }
      BlockLimits agreed = limits.Agreed(blocks, index);
      try {
        agreed.Flatten(blocks.entries()[index]);
        AddBlock(blocks.entries()[index], agreed);
      } catch (const Error& error) {
        throw Error(error.status(), blocks.Label(index) + ": " + error.what());
      }
    }
    for (const auto& [agent, part] : privates_) {
      SetPrivate(problem_, agent, part.start, part.lower, part.upper);
    }
    for (const AgentCost& agent : agents) {
      snapshot_->plans.emplace_back(agent, snapshot_->places);
    }
  }

  Problem Finish(int64_t curvature_limit) && {
    if (!needs_curvature_) {
      problem_.SetLoss(PassIn(CostPass::Layout::kWhole));
      if (num_unknowns_ > curvature_limit || !MatrixServes()) {
        return std::move(problem_);
      }
    } else if (num_unknowns_ > curvature_limit) {
      Refuse("curvature_limit is " + std::to_string(curvature_limit) +
             " and there are " + std::to_string(num_unknowns_) +
             " unknowns, but manifolds and private blocks need the matrix");
    }
    for (int32_t agent = 0; agent < num_agents_; ++agent) {
      SetSparseCurvature(problem_, agent,
                         snapshot_->plans[agent].LayOutMatrix(),
                         PassIn(CostPass::Layout::kSparse));
    }
    return std::move(problem_);
  }

 private:
  // Of one residual block's dense matrix, if each agent had one.
  static constexpr int64_t kMostDenseEntries = 100'000'000;

  // What the callbacks need, for as long as the library keeps them.
  struct Snapshot {
    Owned owned;
    std::shared_ptr<Notes> notes;
    std::deque<std::vector<double>> constants;
    std::vector<Place> places;
    std::deque<CostPlan> plans;
  };

  struct Pass {
    double operator()(int32_t agent, Span<const double> values,
                      Span<double> gradient, Span<double> entries = {}) const {
      const auto m = static_cast<double>(snapshot->plans.size());
      std::string unread;
      std::string& noted =
          snapshot->notes ? snapshot->notes->rejections[agent] : unread;
      noted.clear();
      try {
        return CostPass(snapshot->plans[agent], layout, m, values, gradient,
                        entries)
            .Run();
      } catch (const Rejection& rejection) {
        noted = rejection.reason;
        proxmesh_set_last_error(noted.c_str());
        throw;
      }
    }

    std::shared_ptr<const Snapshot> snapshot;
    CostPass::Layout layout;
  };

  struct PrivatePart {
    std::vector<double> start;
    std::vector<double> lower;
    std::vector<double> upper;
  };

  Pass PassIn(CostPass::Layout layout) const { return {snapshot_, layout}; }

  bool MatrixServes() const {
    int64_t widest = 0;
    for (const CostPlan& plan : snapshot_->plans) {
      if (plan.has_functions) return false;
      widest = std::max(widest, plan.most_unknowns);
    }
    if (widest * widest <= kMostDenseEntries / num_agents_) return true;
    if (!snapshot_->notes) return false;
    snapshot_->notes->warning =
        "A residual block has " + std::to_string(widest) +
        " unknowns, too many for a dense matrix at each agent, so BFGS "
        "ran in place of Levenberg-Marquardt.";
    return false;
  }

  void AddBlock(const ParameterBlocks::Entry& entry,
                const BlockLimits& limits) {
    const int size = static_cast<int>(entry.block.size);
    const double* values = entry.arrays[0];
    Place place = {entry.block.start, size,      size, nullptr,
                   limits.manifold,   entry.name};
    if (limits.constant) {
      place.tangent_size = 0;
      place.constant =
          snapshot_->constants.emplace_back(values, values + size).data();
    }
    if (entry.agent != kAllAgents) {
      place.start += dimension_;
      AddPrivate(entry, limits);
    } else if (limits.bounded()) {
      problem_.SetBounds(limits.lower, limits.upper, entry.block);
    }
    if (place.manifold != nullptr) AddManifold(entry.agent, place);
    num_unknowns_ += place.tangent_size;
    for (int j = 0; limits.bounded() && !limits.constant && j < size; ++j) {
      if (limits.lower[j] == limits.upper[j]) --num_unknowns_;
    }
    snapshot_->places.push_back(std::move(place));
  }

  void AddPrivate(const ParameterBlocks::Entry& entry,
                  const BlockLimits& limits) {
    needs_curvature_ = true;
    PrivatePart& part = privates_[entry.agent];
    for (int64_t j = 0; j < entry.block.size; ++j) {
      part.start.push_back(entry.arrays[0][j]);
      part.lower.push_back(limits.bounded() ? limits.lower[j] : -HUGE_VAL);
      part.upper.push_back(limits.bounded() ? limits.upper[j] : HUGE_VAL);
      if (!(part.lower.back() <= part.upper.back())) {
        Refuse("no number is within the bounds of entry " + std::to_string(j));
      }
    }
  }

  void AddManifold(int32_t agent, Place& place) {
    needs_curvature_ = true;
    place.tangent_size = place.manifold->TangentSize();
    const auto plus = [keep = snapshot_, manifold = place.manifold](
                          auto x, auto step, auto moved) {
      if (!manifold->Plus(x.data(), step.data(), moved.data())) {
        throw OutsideDomain();
      }
    };
    SetManifold(problem_, place.start, place.size, place.tangent_size, plus,
                agent);
  }

  int32_t num_agents_;
  Problem problem_;
  int64_t dimension_ = problem_.dimension();
  std::shared_ptr<Snapshot> snapshot_ = std::make_shared<Snapshot>();
  std::map<int32_t, PrivatePart> privates_;
  int64_t num_unknowns_ = 0;
  bool needs_curvature_ = false;
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_ASSEMBLY_HPP_
