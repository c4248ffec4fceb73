// Where each term of an agent's cost finds its values and leaves its results.
// It is worked out once, so that a pass searches for nothing.
#ifndef PROXMESH_CERES_COST_PLAN_HPP_
#define PROXMESH_CERES_COST_PLAN_HPP_

#include <algorithm>
#include <atomic>
#include <cmath>
#include <string>
#include <unordered_map>
#include <vector>

#include "ceres/manifold.h"
#include "proxmesh/ceres/agent_cost.hpp"
#include "proxmesh/cpp/sparse.hpp"

namespace proxmesh::detail {

// A parameter block as the solver sees it.
struct Place {
  // In x, or past its end if the block is private.
  int64_t start;
  int size;
  // Zero if it is constant.
  int tangent_size;
  // A constant block's values, or null.
  const double* constant = nullptr;
  const ceres::Manifold* manifold = nullptr;
  std::string name = {};
};

// A parameter block that an agent uses, and its offsets in a sparse pass.
struct Slot {
  const Place* place;
  int64_t value = 0;
  int64_t slope = 0;
  int64_t plus_jacobian = 0;
  // In the pattern, or -1 if it is constant.
  int32_t number = -1;
};

class CostPlan {
 public:
  struct Term : CostTerm {
    // Its offsets in the matrix are a run of pair_offsets: of its blocks that
    // are not constant, (0, 0), (1, 0), (1, 1), (2, 0) and so on.
    size_t first_pair = 0;
  };

  // The places must outlive the plan.
  CostPlan(const AgentCost& agent, const std::vector<Place>& places) {
    std::unordered_map<int, int> slot_of;
    for (const int index : agent.blocks) {
      const auto [found, fresh] = slot_of.try_emplace(index, slots.size());
      if (fresh) AddSlot(places[index]);
      uses.push_back(found->second);
    }
    for (const CostTerm& term : agent.terms) AddTerm(term);
  }

  // Lists the blocks and the pairs that residual blocks join, each once.
  SparsePattern LayOutMatrix() {
    SparsePattern pattern;
    for (const Slot& slot : slots) {
      if (slot.number < 0) continue;
      pattern.AddBlock(slot.place->start, slot.place->size);
    }
    std::unordered_map<int64_t, int64_t> offsets;
    int64_t end = 0;
    const auto offset_of = [&](const Slot& row, const Slot& column) {
      const auto [found, fresh] =
          offsets.try_emplace(int64_t{row.number} << 32 | column.number, end);
      if (fresh) {
        pattern.AddPair(row.number, column.number);
        end += int64_t{row.place->tangent_size} * column.place->tangent_size;
      }
      return found->second;
    };
    const Term* last = nullptr;
    for (Term& term : terms) {
      if (term.function != nullptr) continue;
      const bool repeats =
          last != nullptr && last->first_block == term.first_block;
      term.first_pair = repeats ? last->first_pair : pair_offsets.size();
      last = &term;
      for (int a = 0; !repeats && a < term.num_blocks; ++a) {
        for (int b = 0; b <= a; ++b) {
          const auto [column, row] =
              std::minmax(SlotOf(term, a), SlotOf(term, b), Precedes);
          if (column.number >= 0)
            pair_offsets.push_back(offset_of(row, column));
        }
      }
    }
    return pattern;
  }

  // Of two blocks, the one that precedes is their pair's column.
  static bool Precedes(const Slot& a, const Slot& b) {
    return a.number < b.number;
  }

  const Slot& SlotOf(const CostTerm& term, int k) const {
    return slots[uses[term.first_block + k]];
  }

  std::vector<Slot> slots;
  std::vector<int> uses;
  std::vector<Term> terms;
  std::vector<int64_t> pair_offsets;
  // Terms on constant blocks alone, and their cost once a pass has found it.
  std::vector<Term> fixed_terms;
  mutable std::atomic<double> fixed_cost = NAN;

  bool has_functions = false;
  int64_t plus_jacobians_size = 0;
  // The most that one term has.
  int most_blocks = 0;
  int64_t most_unknowns = 0;
  int64_t most_workspace = 0;

 private:
  void AddSlot(const Place& place) {
    slots.push_back({&place});
    if (place.constant != nullptr) return;
    slots.back() = {&place, num_values_, num_slopes_, plus_jacobians_size,
                    num_listed_++};
    num_values_ += place.size;
    num_slopes_ += place.tangent_size;
    if (place.manifold != nullptr) {
      plus_jacobians_size += int64_t{place.size} * place.tangent_size;
    }
  }

  void AddTerm(const CostTerm& term) {
    const bool scalar = term.function != nullptr;
    const int64_t rows = scalar ? 1 : term.cost->num_residuals();
    int64_t unknowns = 0;
    int64_t workspace = rows;
    for (int k = 0; k < term.num_blocks; ++k) {
      const Place& place = *SlotOf(term, k).place;
      unknowns += place.tangent_size;
      if (scalar) workspace += 2 * place.size;
      if (place.constant == nullptr) workspace += rows * place.size;
      if (place.manifold != nullptr) workspace += rows * place.tangent_size;
    }
    (unknowns > 0 ? terms : fixed_terms).push_back({term});
    has_functions = has_functions || (scalar && unknowns > 0);
    most_blocks = std::max(most_blocks, term.num_blocks);
    most_unknowns = std::max(most_unknowns, unknowns);
    most_workspace = std::max(most_workspace, workspace + unknowns);
  }

  int64_t num_values_ = 0;
  int64_t num_slopes_ = 0;
  int32_t num_listed_ = 0;
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_COST_PLAN_HPP_
