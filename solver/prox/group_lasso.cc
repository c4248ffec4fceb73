// weight sum_g factor_g |x_g|_2 + l1 sum_j l1_factor_j |x_j|
#include <numeric>

#include "solver/prox/group_shrink.h"
#include "solver/prox/operators.h"
#include "support/error.h"
#include "support/hash.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

class GroupLasso final : public Copyable<GroupLasso> {
 public:
  GroupLasso(int64_t size, double weight, double l1, int32_t num_groups,
             const int32_t* labels, const double* factors,
             const double* l1_factors)
      : Copyable("group_lasso", size),
        weight_(CheckedWeight("weight", weight)),
        l1_(CheckedWeight("l1_weight", l1)),
        l1_factors_(CheckedFactors(size, l1_factors, "l1_factors")),
        members_(size),
        grouped_(size) {
    const std::vector<double> checked = CheckedFactors(num_groups, factors);
    std::iota(members_.begin(), members_.end(), 0);
    std::sort(members_.begin(), members_.end(), [&](int64_t a, int64_t b) {
      return labels[a] != labels[b] ? labels[a] < labels[b] : a < b;
    });
    for (int64_t k = 0; k < size; ++k) {
      const int32_t label = labels[members_[k]];
      if (k == 0 || label != labels[members_[k - 1]]) {
        groups_.push_back({k, 0, checked.empty() ? 1 : checked[label]});
      }
      ++groups_.back().size;
      grouped_[members_[k]] = weight_ * groups_.back().factor != 0;
    }
  }

  std::string Parameters() const override {
    Hash hash;
    hash.AddAll(members_);
    for (const Group& group : groups_) hash.Add(group.size).Add(group.factor);
    std::string text = Concat(weight_, ", ", l1_, ", ", hash.text());
    if (!l1_factors_.empty()) text += ", " + Hash().AddAll(l1_factors_).text();
    return text;
  }

  void Prox(double step, const double* v, Box box, double* z) override {
    for (int64_t j = 0; j < size(); ++j) {
      z[j] = SoftThreshold(v[j], step * (l1_ * l1_factor(j)));
    }
    for (const Group& group : groups_) {
      const auto index = [&](int64_t k) { return member(group, k); };
      ShrinkGroup(group.size, index, step * (weight_ * group.factor), box, z);
    }
  }

  double Value(const double* x) override {
    double sum = 0;
    for (const Group& group : groups_) sum += group.factor * Norm(group, x);
    const auto weighted = [&](int64_t j) { return l1_factor(j) * x[j]; };
    return weight_ * sum + l1_ * OneNorm(size(), weighted);
  }

  bool Ignores(int64_t j) const override {
    return !grouped_[j] && l1_ * l1_factor(j) == 0;
  }

  double ZeroingWeight(const double* x, const double* gradient,
                       Box box) override {
    double weight = kNoPenalty;
    if (Value(x) != 0) return kNotANumber;
    for (const Group& group : groups_) {
      if (weight_ * group.factor == 0) continue;
      const double pull = TwoNorm(group.size, [&](int64_t k) {
        const int64_t j = member(group, k);
        return SoftThreshold(box.MoveFromZero(j, -gradient[j]),
                             l1_ * l1_factor(j));
      });
      weight = std::max(weight, pull / group.factor);
    }
    return weight;
  }

 private:
  // A run of members_.
  struct Group {
    int64_t first;
    int64_t size;
    double factor;
  };

  double l1_factor(int64_t j) const {
    return l1_factors_.empty() ? 1 : l1_factors_[j];
  }

  int64_t member(const Group& group, int64_t k) const {
    return members_[group.first + k];
  }

  double Norm(const Group& group, const double* x) const {
    return TwoNorm(group.size, [&](int64_t k) { return x[member(group, k)]; });
  }

  double weight_;
  double l1_;
  std::vector<double> l1_factors_;
  std::vector<int64_t> members_;
  std::vector<Group> groups_;
  std::vector<bool> grouped_;  // Whether a coordinate's group has a weight.
};

}  // namespace

std::unique_ptr<Term> MakeGroupLasso(int64_t size, double weight,
                                     double l1_weight, int32_t num_groups,
                                     const int32_t* groups,
                                     const double* factors,
                                     const double* l1_factors) {
  Require(num_groups >= 1 && num_groups <= kMaxDimension, "num_groups is ",
          num_groups, ", but must be from 1 to ", kMaxDimension);
  NotNull(groups, "groups");
  for (int64_t j = 0; j < size; ++j) {
    Require(groups[j] >= 0 && groups[j] < num_groups, "groups[", j, "] is ",
            groups[j], ", but must be from 0 to ", num_groups - 1);
  }
  return std::make_unique<GroupLasso>(size, weight, l1_weight, num_groups,
                                      groups, factors, l1_factors);
}

}  // namespace proxmesh::internal
