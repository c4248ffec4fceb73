#include "plugins/linear/losses/agent_loss.h"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "plugins/linear/losses/accurate_sum.h"
#include "plugins/linear/losses/eigenvalue.h"

namespace proxmesh::internal {
namespace {

// A shard's scratch follows a cache line that holds its LossSums.
constexpr int kSumsSize = kMaxLanes;

void EvaluateShard(const Shard& shard, const Pass& pass, double* scratch) {
  const LossSums sums = shard.Evaluate(pass, scratch + kSumsSize);
  scratch[0] = sums.value;
  scratch[1] = sums.slope;
}

}  // namespace

AgentLoss::AgentLoss(const LossSettings& settings, std::vector<Shard> shards,
                     std::shared_ptr<WorkspacePool> pool)
    : settings_(settings), shards_(std::move(shards)), pool_(std::move(pool)) {
  settings_.threads =
      static_cast<int>(std::min<size_t>(settings.threads, shards_.size()));
  int64_t start = 0;
  for (const Shard& shard : shards_) {
    scratch_starts_.push_back(start);
    const int64_t end = start + kSumsSize + shard.ScratchSize();
    pool_->Reserve(end);
    if (settings_.threads > 1) start = end;
  }
}

void AgentLoss::Evaluate(const double* x, double* value,
                         double* gradient) const {
  if (value == nullptr && gradient == nullptr) return;
  const double l2 = settings_.l2;
  const int64_t features = settings_.features;
  if (gradient != nullptr) {
    const int64_t penalized = l2 > 0 ? features : 0;
    for (int64_t j = 0; j < penalized; ++j) gradient[j] = 2 * l2 * x[j];
    std::fill(gradient + penalized, gradient + features + settings_.intercept,
              0.0);
  }
  const Pass pass =
      MakePass(settings_.loss, {value != nullptr, gradient != nullptr}, x);
  const double loss = AddRows(pass, gradient);
  if (value != nullptr) {
    *value = l2 > 0 ? loss + l2 * pass.kernels.squared_norm(x, features) : loss;
  }
}

void AgentLoss::Scatter(const double* x, bool diagonal, double* weight,
                        double* means, double* scatter) const {
  // Weights of both signs can cancel and leave no mean.
  constexpr double kLeastWeightShare = 1e-8;
  const int64_t features = settings_.features;
  const int64_t n = features + settings_.intercept;
  const std::vector<double> origin = FindOrigin(shards_, features);
  const Moments moments = SumRows(origin, x, diagonal);
  const double least = kLeastWeightShare * moments.weight_sizes;
  const double total =
      std::abs(moments.weight) < least ? least : moments.weight;
  const double factor = settings_.loss.weight *
                        (x == nullptr ? settings_.loss.CurvatureBound() : 1);
  *weight = factor * total;
  if (settings_.intercept) means[features] = 1;
  for (int64_t j = 0; j < features; ++j) {
    const double offset = total != 0 ? moments.sums[j] / total : 0;
    means[j] = origin[j] + offset;
    for (int64_t i = j; i < (diagonal ? j + 1 : features); ++i) {
      const double product =
          diagonal ? moments.products[j] : moments.Product(i, j);
      scatter[diagonal ? j : j * n + i] =
          factor * (product - offset * moments.sums[i]) +
          (i == j ? 2 * settings_.l2 : 0);
    }
  }
}

// The groups of shards depend on the data alone, and so do the bits.
Moments AgentLoss::SumRows(const std::vector<double>& origin, const double* x,
                           bool diagonal) const {
  constexpr double kMostGroups = 8;
  // A group clears and adds a table of its own, which its rows must outweigh.
  constexpr double kWorkPerEntry = 32;
  std::vector<Moments> groups;
  const double entries = static_cast<double>(
      groups.emplace_back(origin, diagonal).products.size());
  const double worthwhile =
      Cost(&Shard::pass_cost) / (kWorkPerEntry * (entries + 1));
  const auto count = static_cast<int32_t>(
      std::max(1.0, std::min({kMostGroups, static_cast<double>(shards_.size()),
                              worthwhile})));
  for (int32_t g = 1; g < count; ++g) groups.emplace_back(origin, diagonal);
  const Pass pass = MakePass(settings_.loss, {}, x);
  ParallelFor(count,
              omp_in_parallel() == 0 ? std::max(settings_.threads, 1) : 1,
              [&](int32_t g) {
                for (size_t k = g; k < shards_.size(); k += count) {
                  if (diagonal) {
                    groups[g].AddSquares(shards_[k]);
                  } else {
                    groups[g].AddProducts(shards_[k], pass);
                  }
                }
              });
  for (int32_t g = 1; g < count; ++g) groups[0].Add(groups[g]);
  return std::move(groups[0]);
}

double AgentLoss::Cost(double Shard::*cost) const {
  double total = 0;
  for (const Shard& shard : shards_) total += shard.*cost;
  return total;
}

double AgentLoss::Lipschitz() const {
  if (lipschitz_ < 0) {
    const RowLoss gram{LossKind::kGram, 1, settings_.loss.weight};
    const double eigenvalue =
        LargestEigenvalueOf(settings_.features + settings_.intercept,
                            [&](const double* x, double* sum) {
                              AddRows(MakePass(gram, {false, true}, x), sum);
                            });
    lipschitz_ =
        settings_.loss.CurvatureBound() * eigenvalue + 2 * settings_.l2;
  }
  return lipschitz_;
}

Pass AgentLoss::MakePass(const RowLoss& loss, Wanted wanted,
                         const double* x) const {
  return {SelectKernels(), loss, wanted, x,
          settings_.intercept && x != nullptr ? x[settings_.features] : 0};
}

double AgentLoss::AddRows(const Pass& pass, double* gradient) const {
  WorkspacePool::Lease workspace(*pool_);
  double* const memory = workspace->scratch.data();
  const auto count = static_cast<int32_t>(shards_.size());
  // When the solver spreads agents over threads, the cores are busy already.
  const bool threaded = settings_.threads > 1 && omp_in_parallel() == 0;
  if (threaded) {
    workspace->loop.set_threads(settings_.threads);
    workspace->loop.Run(count, [&](int32_t k) {
      EvaluateShard(shards_[k], pass, memory + scratch_starts_[k]);
    });
  }
  // Shards are added in order, so threads do not change the result.
  AccurateSum value;
  for (int32_t k = 0; k < count; ++k) {
    double* scratch = memory + (threaded ? scratch_starts_[k] : 0);
    if (!threaded) EvaluateShard(shards_[k], pass, scratch);
    value.Add(scratch[0]);
    if (gradient == nullptr) continue;
    shards_[k].AddGradient(scratch + kSumsSize, gradient);
    if (settings_.intercept) gradient[settings_.features] += scratch[1];
  }
  return value.value();
}

}  // namespace proxmesh::internal
