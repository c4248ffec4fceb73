#include "solver/minimizer/plan.h"

#include <algorithm>

#include "support/error.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

// This cost model is for the wide tables of the benchmark's `--against`.
//
// Costs count multiplications at the speed of a pass. A matrix is made of
// products that stay in cache, and run this many times faster.
constexpr double kMatrixSpeedUp = 4;
// A matrix halves the passes on well scaled data, and saves thousands on other
// data. So it may cost about half a solve, plus some hundredths of a second.
constexpr double kPassesForMatrix = 20;
constexpr double kNegligibleCost = 1e8;
// The subproblem factors a dense model about this often in a solve.
constexpr double kFactorizations = 10;
constexpr double kMostNumbersHeld = 2e7;

Plan::Model CheapestModel(const Offer& offer, double n, double agents,
                          double copies, bool may_be_dense) {
  const double pass = agents * (offer.numbers[Offer::kPassCost] + n);
  const double products = agents * offer.numbers[Offer::kMatrixCost] +
                          kFactorizations * n * n * n / 6;
  const double matrix = products / kMatrixSpeedUp + agents * n * n;
  if (may_be_dense && copies * n * n <= kMostNumbersHeld &&
      matrix <= kPassesForMatrix * pass + kNegligibleCost) {
    return Plan::Model::kFirstPass;
  }
  return copies * 3 * n <= kMostNumbersHeld ? Plan::Model::kDiagonal
                                            : Plan::Model::kLearned;
}

}  // namespace

Offer Offer::Of(const Loss& loss) {
  return {{loss.has_value ? 0.0 : 1.0, loss.curvature ? 0.0 : 1.0,
           loss.scatter ? 0.0 : 1.0, loss.pass_cost, loss.matrix_cost,
           loss.sparse ? 0.0 : 1.0}};
}

void Offer::Merge(const Offer& other) {
  for (int k = 0; k < kSize; ++k) {
    numbers[k] = std::max(numbers[k], other.numbers[k]);
  }
}

Plan Plan::Choose(const Offer& offer, int64_t n, int32_t num_agents,
                  int64_t copies, const Settings& settings) {
  const bool small = n <= settings.dense_limit;
  if (settings.curvature && !offer.Lacks(Offer::kLacksSparse))
    return {Model::kSparse, true};
  if (offer.numbers[Offer::kNeedsSparse] > 0) {
    Fail(Status::kMethod,
         "manifolds and private unknowns need curvature=1, and sparse "
         "curvature from every agent");
  }
  if (!settings.curvature) return {Model::kLearned, small};
  if (!offer.Lacks(Offer::kLacksMatrix)) return {Model::kGaussNewton, true};
  if (offer.Lacks(Offer::kLacksScatter)) return {Model::kLearned, small};
  const std::string& asked = settings.curvature_model;
  if (asked == "diagonal") return {Model::kDiagonal, small};
  if (asked == "auto") {
    const Model model = CheapestModel(offer, static_cast<double>(n), num_agents,
                                      static_cast<double>(copies),
                                      small || !settings.dense_limit_given);
    return {model, small || model == Model::kFirstPass};
  }
  if (n > kMaxCurvatureDimension) {
    Fail(Status::kTooLarge, "the dimension is ", n,
         ", but the limit for curvature_model=", asked, " is ",
         kMaxCurvatureDimension);
  }
  return {asked == "first_pass" ? Model::kFirstPass : Model::kEveryPass, true};
}

void Plan::ChooseStorage(int64_t unknowns, int64_t copies) {
  if (model != Model::kSparse) return;
  dense = unknowns <= kMostDenseUnknowns &&
          static_cast<double>(copies * unknowns * unknowns) <= kMostNumbersHeld;
}

Gather Plan::GatherOf(bool first_pass) const {
  if (from_sparse())
    return dense ? Gather::kReducedDense : Gather::kReducedSparse;
  switch (model) {
    case Model::kDiagonal:
      return first_pass ? Gather::kDiagonal : Gather::kNothing;
    case Model::kFirstPass:
      return first_pass ? Gather::kBound : Gather::kNothing;
    case Model::kEveryPass:
      return first_pass ? Gather::kBound : Gather::kHessian;
    case Model::kGaussNewton: return Gather::kMatrix;
    default: return Gather::kNothing;
  }
}

void Plan::Visit(Archive& archive, const Offer& offer) {
  if (!archive.Has("plan.model")) {
    if (model == Model::kSparse) model = Model::kSparseOnAll;
    return;
  }
  const Plan chosen = *this;
  archive.Integer("plan.model", model, static_cast<int>(Model::kLast));
  archive.Integer("plan.dense", dense);
  archive.Check(dense || model <= Model::kDiagonal || model == Model::kSparse,
                "plan.dense");
  // The choice may differ in a later release, so any model that can run will
  // do.
  const bool can_run = from_sparse() ? chosen.from_sparse()
                       : damped()    ? !offer.Lacks(Offer::kLacksMatrix)
                                     : model == Model::kLearned ||
                                        !offer.Lacks(Offer::kLacksScatter);
  if (!can_run || (!from_sparse() && offer.numbers[Offer::kNeedsSparse] > 0)) {
    Fail(Status::kCheckpoint, "it is from the curvature model ", Name(),
         ", which these losses cannot give");
  }
}

const char* Plan::Name() const {
  if (damped()) return dense ? "gauss_newton" : "sparse_gauss_newton";
  switch (model) {
    case Model::kDiagonal: return "diagonal";
    case Model::kFirstPass: return "first_pass";
    case Model::kEveryPass: return "every_pass";
    default: return dense ? "bfgs" : "limited_bfgs";
  }
}

}  // namespace proxmesh::internal
