// Bounds, constant blocks and manifolds, on which all who speak must agree.
#ifndef PROXMESH_CERES_LIMITS_HPP_
#define PROXMESH_CERES_LIMITS_HPP_

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <string>
#include <typeinfo>
#include <utility>
#include <vector>

#include "ceres/problem.h"
#include "proxmesh/ceres/flat_manifold.hpp"
#include "proxmesh/ceres/parameter_blocks.hpp"

namespace proxmesh::detail {

// Where one parameter block may go.
struct BlockLimits {
  BlockLimits() = default;

  // `values` must be a block of the problem, or Ceres aborts.
  BlockLimits(const ceres::Problem& problem, const double* values)
      : constant(problem.IsParameterBlockConstant(values)),
        manifold(problem.GetManifold(values)) {
    const int size = problem.ParameterBlockSize(values);
    for (int j = 0; j < size; ++j) {
      SetBounds(size, j, problem.GetParameterLowerBound(values, j),
                problem.GetParameterUpperBound(values, j));
    }
  }

  // To Ceres, the largest double is no bound.
  void SetBounds(int64_t size, int64_t j, double low, double high) {
    if (low == -DBL_MAX) low = -HUGE_VAL;
    if (high == DBL_MAX) high = HUGE_VAL;
    if (!bounded() && low == -HUGE_VAL && high == HUGE_VAL) return;
    lower.resize(size, -HUGE_VAL);
    upper.resize(size, HUGE_VAL);
    lower[j] = low;
    upper[j] = high;
  }

  bool bounded() const { return !lower.empty(); }

  bool HasBoundsOf(const BlockLimits& other) const {
    return constant == other.constant && lower == other.lower &&
           upper == other.upper;
  }

  bool HasManifoldOf(const BlockLimits& other) const {
    if (manifold == nullptr || other.manifold == nullptr) {
      return manifold == other.manifold;
    }
    return typeid(*manifold) == typeid(*other.manifold) &&
           manifold->TangentSize() == other.manifold->TangentSize();
  }

  // Gives whatever must not move equal bounds. After that, a block with bounds
  // has no manifold.
  void Flatten(const ParameterBlocks::Entry& entry) {
    if (manifold != nullptr && manifold->TangentSize() == 0) {
      constant = true;
    }
    std::optional<std::vector<bool>> held;
    if (constant) {
      held.emplace(entry.block.size, true);
    } else if (manifold != nullptr && (bounded() || IsFlatByType(manifold))) {
      held = HeldCoordinates(*manifold, entry.arrays[0]);
      if (!held && bounded()) {
        Refuse(
            "it has bounds and a manifold that is not flat; make the bounded "
            "entries a block of their own");
      }
    }
    if (!held) return;
    manifold = nullptr;
    for (int64_t j = 0; j < entry.block.size; ++j) {
      if ((*held)[j]) Hold(entry, j);
    }
  }

  bool constant = false;
  const ceres::Manifold* manifold = nullptr;
  // Empty if there is no bound.
  std::vector<double> lower;
  std::vector<double> upper;

 private:
  void Hold(const ParameterBlocks::Entry& entry, int64_t j) {
    const double value = entry.arrays[0][j];
    const auto what = [j] { return "constant entry " + std::to_string(j); };
    if (std::isnan(value) ||
        (bounded() && !(lower[j] <= value && value <= upper[j]))) {
      Refuse(what() + " is not within its bounds");
    }
    for (const double* copy : entry.arrays) {
      if (copy[j] == value) continue;
      throw Error(Status::kMismatch, "the copies disagree on " + what());
    }
    SetBounds(entry.block.size, j, value, value);
  }
};

// Collects what the model and the agents' problems say.
class Limits {
 public:
  BlockLimits& StateBounds(int index) {
    At(index).bounds_stated = true;
    return At(index).of_model;
  }

  void StateManifold(int index, const ceres::Manifold* manifold) {
    At(index).of_model.manifold = manifold;
  }

  void AddClaim(int index, int32_t agent, BlockLimits limits) {
    At(index).claims.push_back({agent, std::move(limits)});
  }

  BlockLimits Agreed(const ParameterBlocks& blocks, int index) const {
    if (index >= static_cast<int>(records_.size())) return {};
    const Record& record = records_[index];
    BlockLimits limits = AgreedBounds(record, blocks, index);
    limits.manifold =
        limits.constant ? nullptr : AgreedManifold(record, blocks, index);
    return limits;
  }

  // Also of a constant block, on whose manifold the agents need not agree.
  const ceres::Manifold* FirstManifold(int index) const {
    if (index >= static_cast<int>(records_.size())) return nullptr;
    const Record& record = records_[index];
    return record.of_model.manifold != nullptr || record.claims.empty()
               ? record.of_model.manifold
               : record.claims[0].limits.manifold;
  }

 private:
  struct Claim {
    int32_t agent;
    BlockLimits limits;
  };

  struct Record {
    bool bounds_stated = false;
    BlockLimits of_model;
    std::vector<Claim> claims;
  };

  Record& At(size_t index) {
    if (index >= records_.size()) records_.resize(index + 1);
    return records_[index];
  }

  static Error Disagreement(const Record& record, bool by_model, int32_t agent,
                            const std::string& subject) {
    return {Status::kMismatch,
            (by_model ? "the model"
                      : "agent " + std::to_string(record.claims[0].agent)) +
                " and agent " + std::to_string(agent) + " disagree on the " +
                subject};
  }

  // In both of these, the model's word covers a problem that says nothing.
  static const BlockLimits& AgreedBounds(const Record& record,
                                         const ParameterBlocks& blocks,
                                         int index) {
    const bool by_model = record.bounds_stated || record.claims.empty();
    const auto& agreed = by_model ? record.of_model : record.claims[0].limits;
    for (const auto& [agent, limits] : record.claims) {
      if (limits.HasBoundsOf(agreed)) continue;
      if (by_model && limits.HasBoundsOf({})) continue;
      throw Disagreement(
          record, by_model, agent,
          (limits.constant == agreed.constant ? "bounds of "
                                              : "constancy of ") +
              blocks.Label(index));
    }
    return agreed;
  }

  static const ceres::Manifold* AgreedManifold(const Record& record,
                                               const ParameterBlocks& blocks,
                                               int index) {
    const bool by_model =
        record.of_model.manifold != nullptr || record.claims.empty();
    const auto& agreed = by_model ? record.of_model : record.claims[0].limits;
    const auto held = [&](const BlockLimits& limits) {
      return HeldCoordinates(*limits.manifold,
                             blocks.entries()[index].arrays[0]);
    };
    for (const auto& [agent, limits] : record.claims) {
      if (limits.manifold == agreed.manifold) continue;
      if (by_model && limits.manifold == nullptr) continue;
      if (limits.HasManifoldOf(agreed) &&
          (!IsFlatByType(agreed.manifold) || held(limits) == held(agreed))) {
        continue;
      }
      throw Disagreement(record, by_model, agent,
                         "manifold of " + blocks.Label(index));
    }
    return agreed.manifold;
  }

  // By block index.
  std::vector<Record> records_;
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_LIMITS_HPP_
