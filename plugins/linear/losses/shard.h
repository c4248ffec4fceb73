#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_H_

#include <cstdint>
#include <vector>

#include "plugins/files/base/bulk_vector.h"
#include "plugins/linear/losses/kernels.h"
#include "plugins/linear/losses/slot_pairs.h"
#include "plugins/linear/losses/sparse_rows.h"

namespace proxmesh::internal {

// Transposed sparse parts are read in tiles of this many nearby columns.
constexpr int kTileColumns = 2048;

// One pass over the rows.
struct Pass {
  const Kernels& kernels;
  RowLoss loss;
  Wanted wanted;
  const double* x;
  double intercept;
};

// Consecutive rows of one agent, reordered and packed: the unit of work of a
// thread. Its matrix is the sum of a dense part, a sparse part of ones and a
// sparse part with values. The sparse parts index a table of slots: the columns
// that occur here, then pairs of slots that recur, as in categorical data. Ones
// get their own part if they are most of the sparse entries. Slots take 16 bits
// up to 65,536 of them; a wider shard with no more rows is stored by column.
struct Shard {
  // In doubles, a multiple of kMaxLanes.
  int64_t ScratchSize() const;
  // Leaves the shard's part of the gradient in `scratch`, which is aligned.
  LossSums Evaluate(const Pass& pass, double* scratch) const;
  void AddGradient(const double* scratch, double* gradient) const;

  int64_t NumSlots() const {
    return static_cast<int64_t>(sparse_columns.size() + pairs.size());
  }
  // The stored length of a dense row.
  int64_t DenseWidth() const {
    const auto count = static_cast<int64_t>(dense_columns.size());
    return in_panels ? count : RoundUp(count, kMaxLanes);
  }

  // The first of a dense row's values, and the distance between them.
  const double* DenseRow(int32_t row) const {
    const int32_t in_panel = in_panels ? row % kPanelRows : 0;
    return dense.data() + (row - in_panel) * DenseWidth() + in_panel;
  }
  int64_t DenseStep() const { return in_panels ? kPanelRows : 1; }

  // In multiplications, as proxmesh_problem_set_scatter counts them.
  double pass_cost = 0;
  double matrix_cost = 0;

  int32_t rows = 0;
  int tile_rows = kMaxTileRows;
  // One of the two, padded as LossTile requires.
  BulkVector<int8_t> signs;
  BulkVector<double> targets;

  std::vector<int32_t> dense_columns;
  bool in_panels = false;  // Kernels::panels or Kernels::rows.
  BulkVector<double> dense;

  std::vector<int32_t> sparse_columns;
  std::vector<SlotPair> pairs;
  // With very many columns, the sparse parts are stored transposed, so
  // that their scattered accesses go to the shorter vector, the margins.
  bool transposed = false;
  int sum_copies = 1;  // Or SparseRows::kSumCopies.
  SparseRows ones;
  SparseRows valued;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_H_
