// The C ABI that scores a point. One pass does not repay packing the rows.
#include <algorithm>
#include <cmath>
#include <limits>

#include "plugins/linear/losses/accurate_sum.h"
#include "plugins/linear/losses/kernels.h"
#include "plugins/linear/model.h"
#include "support/guard.h"

namespace proxmesh::internal {
namespace {

struct Score {
  AccurateSum loss;
  int64_t correct = 0;
};

void ScoreTile(const RowLoss& loss, const RowBlock& block, int32_t first,
               const double* x, double intercept, Score& score) {
  const int32_t end = std::min(first + kMaxTileRows, block.rows());
  alignas(64) double margins[kMaxTileRows];
  double targets[kMaxTileRows] = {};
  int8_t signs[kMaxTileRows];
  std::fill_n(signs, kMaxTileRows, 1);
  int rows = 0;
  for (int32_t row = first; row < end; ++row) {
    if (std::isnan(block.labels[row])) continue;  // A row to predict.
    const int r = rows++;
    margins[r] = block.Margin(row, x, intercept);
    targets[r] = block.labels[row];
    signs[r] = targets[r] > 0 ? 1 : -1;
    score.correct += (margins[r] > 0) == (targets[r] > 0);
  }
  if (rows == 0) return;
  const LossTile tile{rows, signs, targets, margins};
  score.loss.Add(SelectKernels().apply_loss(loss, {true, false}, tile).value);
}

}  // namespace

extern "C" int32_t proxmesh_linear_score(const proxmesh_linear* model,
                                         int64_t n, const double* x,
                                         double* mean_loss, double* accuracy) {
  return Guard([&] {
    const Rows& rows = NotNull(model, "model").UsableRows();
    model->RequireDimension(n);
    NotNull(x, "x");
    for (int64_t j = 0; j < n; ++j) {
      Require(std::isfinite(x[j]), "x[", j, "] is ", x[j]);
    }
    const auto count = static_cast<double>(rows.CountLabeled());
    if (count == 0) {
      Fail(Status::kUnavailable, "the model has no rows to score");
    }
    RowLoss loss = RowLoss::FromOptions(model->options);
    loss.weight = 1 / count;
    const double intercept = n > rows.features ? x[rows.features] : 0;
    Score score;
    for (const RowBlock& block : rows.blocks) {
      for (int32_t first = 0; first < block.rows(); first += kMaxTileRows) {
        ScoreTile(loss, block, first, x, intercept, score);
      }
    }
    if (mean_loss != nullptr) *mean_loss = score.loss.value();
    if (accuracy != nullptr) {
      *accuracy = loss.classifies() ? static_cast<double>(score.correct) / count
                                    : std::numeric_limits<double>::quiet_NaN();
    }
  });
}

}  // namespace proxmesh::internal
