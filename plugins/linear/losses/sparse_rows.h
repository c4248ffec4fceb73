#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_SPARSE_ROWS_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_SPARSE_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "plugins/files/base/bulk_vector.h"

namespace proxmesh::internal {

// Sparse rows while they are being packed. An entry names a slot of a table.
struct SlotRows {
  std::vector<int32_t> lengths;
  std::vector<uint32_t> slots;
  BulkVector<double> values;  // Empty when every value is 1.
};

// Sparse rows, read in order a tile at a time. Rows of equal length form runs,
// so that loops end predictably and no row needs an offset. The loops are
// scalar: gather and scatter instructions are slower on many CPUs.
class SparseRows {
 public:
  struct Position {
    size_t run = 0;
    size_t entry = 0;
  };

  SparseRows() = default;
  SparseRows(SlotRows rows, int64_t num_slots, int tile_rows);

  // products += A x for the tile at `start`. Returns where the next one starts.
  Position AddProduct(Position start, int rows, const double* x,
                      double* products) const;
  // sums += A^T factors. Row r adds to the table at sums + r % kSumCopies *
  // stride, so that with a stride it need not wait for the row before it.
  Position AddTransposedProduct(Position start, int rows, const double* factors,
                                double* sums, int64_t stride) const;

  // Calls visit(slot, value) for each entry of the next row. Slower than the
  // products, for work that is done once.
  struct Cursor {
    Position at;
    int32_t rows_done = 0;  // Of the run.
  };
  template <typename Visit>
  void ReadRow(Cursor& cursor, const Visit& visit) const {
    if (runs_.empty()) return;
    const Run run = runs_[cursor.at.run];
    for (int32_t k = 0; k < run.length; ++k, ++cursor.at.entry) {
      const size_t entry = cursor.at.entry;
      visit(wide_slots_.empty() ? narrow_slots_[entry] : wide_slots_[entry],
            values_.empty() ? 1.0 : values_[entry]);
    }
    if (++cursor.rows_done == run.rows)
      cursor = {{cursor.at.run + 1, cursor.at.entry}};
  }

  static constexpr int kSumCopies = 4;
  // A table up to this size takes 16-bit slots, and fits a core's own cache.
  static constexpr int64_t kMaxNarrowSlots = 1 << 16;

 private:
  struct Run {
    int32_t rows;
    int32_t length;
  };

  template <typename Operation>
  Position VisitTile(Position start, int rows, Operation operation) const;

  std::vector<Run> runs_;  // None crosses a tile.
  // Only one of the two is used.
  BulkVector<uint16_t> narrow_slots_;
  BulkVector<uint32_t> wide_slots_;
  BulkVector<double> values_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_SPARSE_ROWS_H_
