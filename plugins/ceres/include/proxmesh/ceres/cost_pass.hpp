// One agent's Ceres cost, evaluated by calling its cost functions on the
// solver's own values. Unlike ceres::Problem::Evaluate, that leaves the user's
// arrays alone, and is safe on threads and under exceptions.
#ifndef PROXMESH_CERES_COST_PASS_HPP_
#define PROXMESH_CERES_COST_PASS_HPP_

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "proxmesh/ceres/cost_plan.hpp"
#include "proxmesh/ceres/small_product.hpp"

namespace proxmesh::detail {

struct Rejection : OutsideDomain {
  explicit Rejection(std::string why) : reason(std::move(why)) {}
  std::string reason;
};

// One pass at one point. An empty output is not computed.
class CostPass {
 public:
  // Whether the arrays are as long as x, or hold the agent's blocks alone.
  enum class Layout { kWhole, kSparse };

  CostPass(const CostPlan& plan, Layout layout, double weight,
           Span<const double> values, Span<double> gradient,
           Span<double> entries = {})
      : plan_(plan),
        whole_(layout == Layout::kWhole),
        weight_(weight),
        values_(values),
        gradient_(gradient),
        entries_(entries),
        parameters_(plan.most_blocks),
        jacobians_(plan.most_blocks),
        factors_(plan.most_blocks),
        numbers_(plan.plus_jacobians_size + plan.most_workspace) {}

  // Returns `weight` times the cost. As in Ceres, a term that fails or is not
  // finite rejects the point.
  double Run() {
    if (whole_) std::fill(gradient_.begin(), gradient_.end(), 0.0);
    if (std::isnan(plan_.fixed_cost)) plan_.fixed_cost = Sum(plan_.fixed_terms);
    if (plan_.plus_jacobians_size > 0) FindPlusJacobians();
    const double cost = weight_ * (Sum(plan_.terms) + plan_.fixed_cost);
    if (!std::isfinite(cost) || !IsFinite(gradient_) || !IsFinite(entries_)) {
      throw Rejection("the sum of its residual blocks overflows");
    }
    return cost;
  }

 private:
  // A block of the term at hand that is not constant.
  struct Factor {
    const Slot* slot;
    int size;
    // Row-major, in the tangent space.
    const double* jacobian;
    // J'r
    double* slope;
  };

  [[noreturn]] void RejectTerm(const char* fault) const {
    constexpr int kMostNames = 4;
    std::string names;
    for (int k = 0; k < std::min(term_->num_blocks, kMostNames); ++k) {
      names += (k > 0 ? ", \"" : "\"") + slot(k).place->name + '"';
    }
    if (term_->num_blocks > kMostNames) names += ", ...";
    throw Rejection(
        (term_->function != nullptr ? "function " : "residual block ") +
        std::to_string(term_->number) + " " + fault +
        "; its parameter blocks are " + names);
  }

  static bool IsFinite(Span<const double> array) {
    bool finite = true;
    for (const double entry : array) finite &= std::isfinite(entry);
    return finite;
  }

  const Slot& slot(int k) const { return plan_.SlotOf(*term_, k); }

  const double* ValuesOf(const Slot& slot) const {
    if (slot.place->constant != nullptr) return slot.place->constant;
    return &values_[whole_ ? slot.place->start : slot.value];
  }

  // Room for the term at hand. NaN shows an output that is left unwritten.
  double* Take(int64_t size, double filling = NAN) {
    std::fill_n(free_, size, filling);
    return std::exchange(free_, free_ + size);
  }

  void FindPlusJacobians() {
    for (const Slot& slot : plan_.slots) {
      const Place& place = *slot.place;
      if (place.manifold == nullptr) continue;
      const int64_t size = int64_t{place.size} * place.tangent_size;
      free_ = &numbers_[slot.plus_jacobian];
      double* jacobian = Take(size);
      if (!place.manifold->PlusJacobian(ValuesOf(slot), jacobian) ||
          !IsFinite({jacobian, size})) {
        throw Rejection("PlusJacobian failed for parameter block \"" +
                        place.name + '"');
      }
    }
  }

  double Sum(const std::vector<CostPlan::Term>& terms) {
    double cost = 0;
    for (const CostPlan::Term& term : terms) {
      term_ = &term;
      free_ = numbers_.data() + plan_.plus_jacobians_size;
      cost += term.function != nullptr ? AddFunction() : AddResiduals();
    }
    return cost;
  }

  // Its gradient is the Jacobian of one residual that is 1.
  double AddFunction() {
    const int size = term_->function->NumParameters();
    double* parameters = Take(size);
    double* slopes = gradient_.empty() ? nullptr : Take(size);
    for (int k = 0, done = 0; k < term_->num_blocks; ++k) {
      const Place& place = *slot(k).place;
      std::copy_n(ValuesOf(slot(k)), place.size, parameters + done);
      const bool wanted = slopes != nullptr && place.constant == nullptr;
      jacobians_[k] = wanted ? slopes + done : nullptr;
      done += place.size;
    }
    double cost = NAN;
    if (!term_->function->Evaluate(parameters, &cost, slopes)) {
      RejectTerm("returned false");
    }
    if (!std::isfinite(cost)) RejectTerm("has a cost that is not finite");
    AddGradient(Take(1, 1.0), 1, weight_);
    return cost;
  }

  // The cost is rho(|r|^2) / 2.
  double AddResiduals() {
    const int rows = term_->cost->num_residuals();
    double* residuals = Take(rows);
    bool differentiate = false;
    for (int k = 0; k < term_->num_blocks; ++k) {
      const Place& place = *slot(k).place;
      const bool wanted = !gradient_.empty() && place.constant == nullptr;
      parameters_[k] = ValuesOf(slot(k));
      jacobians_[k] = wanted ? Take(int64_t{rows} * place.size) : nullptr;
      differentiate = differentiate || wanted;
    }
    if (!term_->cost->Evaluate(parameters_.data(), residuals,
                               differentiate ? jacobians_.data() : nullptr)) {
      RejectTerm("returned false");
    }
    double squared_norm = 0;
    for (int i = 0; i < rows; ++i) squared_norm += residuals[i] * residuals[i];
    if (!std::isfinite(squared_norm)) {
      RejectTerm("has a residual that is not finite or was not written");
    }
    double rho[3] = {squared_norm, 1, 0};
    if (term_->loss != nullptr) {
      term_->loss->Evaluate(squared_norm, rho);
      if (!IsFinite({rho, differentiate ? 2 : 1})) {
        RejectTerm("has a loss function that is not finite");
      }
    }
    AddGradient(residuals, rows, weight_ * rho[1]);
    if (!entries_.empty()) {
      AddProducts(rows, weight_ * rho[1]);
      // Like Ceres, drop the loss's own curvature where it is negative.
      if (rho[2] > 0) {
        for (Factor& factor : factors()) factor.jacobian = factor.slope;
        AddProducts(1, 2 * weight_ * rho[2]);
      }
    }
    return rho[0] / 2;
  }

  Span<Factor> factors() { return {factors_.data(), num_factors_}; }

  // Also lists the factors.
  void AddGradient(const double* residuals, int rows, double weight) {
    num_factors_ = 0;
    for (int k = 0; k < term_->num_blocks; ++k) {
      if (jacobians_[k] == nullptr) continue;
      const Slot& block = slot(k);
      const int size = block.place->tangent_size;
      const double* jacobian = InTangentSpace(block, jacobians_[k], rows);
      double* slope = Take(size, 0);
      SmallProduct{jacobian, size, residuals, 1, 1, 0}.AddTo(slope, 1, rows);
      if (!IsFinite({slope, size})) {
        RejectTerm("has a derivative that is not finite or was not written");
      }
      double* sum = &gradient_[whole_ ? block.place->start : block.slope];
      for (int j = 0; j < size; ++j) sum[j] += weight * slope[j];
      factors_[num_factors_++] = {&block, size, jacobian, slope};
    }
  }

  const double* InTangentSpace(const Slot& slot, const double* jacobian,
                               int rows) {
    const Place& place = *slot.place;
    if (place.manifold == nullptr) return jacobian;
    double* product = Take(int64_t{rows} * place.tangent_size, 0);
    const double* plus = &numbers_[slot.plus_jacobian];
    SmallProduct{plus, place.tangent_size, jacobian, rows, 1, place.size}.AddTo(
        product, 1, place.size);
    return product;
  }

  // Adds weight J'J, a pair of blocks at a time.
  void AddProducts(int rows, double weight) {
    const int64_t* offset = plan_.pair_offsets.data() + term_->first_pair;
    for (int a = 0; a < num_factors_; ++a) {
      for (int b = 0; b <= a; ++b) {
        const bool swap =
            CostPlan::Precedes(*factors_[a].slot, *factors_[b].slot);
        const Factor& row = factors_[swap ? b : a];
        const Factor& column = factors_[swap ? a : b];
        SmallProduct{row.jacobian, row.size, column.jacobian, column.size,
                     column.size,  1,        a == b}
            .AddTo(&entries_[*offset++], weight, rows);
      }
    }
  }

  const CostPlan& plan_;
  bool whole_;
  double weight_;
  Span<const double> values_;
  Span<double> gradient_;
  Span<double> entries_;
  // Of the term at hand.
  const CostPlan::Term* term_ = nullptr;
  std::vector<const double*> parameters_;
  std::vector<double*> jacobians_;
  std::vector<Factor> factors_;
  int num_factors_ = 0;
  // The manifolds' Jacobians, and then room for one term.
  std::vector<double> numbers_;
  double* free_ = nullptr;
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_COST_PASS_HPP_
