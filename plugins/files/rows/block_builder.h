#ifndef PROXMESH_PLUGINS_FILES_ROWS_BLOCK_BUILDER_H_
#define PROXMESH_PLUGINS_FILES_ROWS_BLOCK_BUILDER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plugins/files/rows/rows.h"

namespace proxmesh::internal {

// Collects rows, and cuts blocks of exactly their size from them.
class BlockBuilder {
 public:
  void AddEntry(int32_t column, double value) {
    rising_ &= column > last_column_;
    has_zeros_ |= value == 0;
    last_column_ = column;
    columns_.push_back(column);
    values_.push_back(value);
  }
  // Sorts the row's entries. Returns a column that they repeat, if any.
  std::optional<int32_t> EndRow(double label) {
    const std::optional<int32_t> repeated = rising_ ? std::nullopt : SortRow();
    labels_.push_back(label);
    starts_.push_back(static_cast<int32_t>(columns_.size()));
    rising_ = true;
    last_column_ = -1;
    return repeated;
  }
  void CopyRow(const RowBlock& block, int32_t row);
  // Forgets the entries since the latest row.
  void AbandonRow();

  int32_t rows() const { return static_cast<int32_t>(labels_.size()); }
  size_t entries() const { return columns_.size(); }
  // The smallest and largest column of the latest row, zero values included.
  std::optional<std::pair<int32_t, int32_t>> LastRowRange() const {
    const int32_t start = starts_[starts_.size() - 2];
    if (start == starts_.back()) return std::nullopt;
    return std::pair(columns_[start], columns_.back());
  }

  // Rows `first` to `end` - 1, without their zeros.
  RowBlock Cut(int32_t first, int32_t end);
  // Moves all rows to a new block of `rows`, if they fill one or are the last.
  void CutIfFull(bool last, Rows& rows);
  void Clear();

 private:
  std::optional<int32_t> SortRow();

  BulkVector<double> labels_;
  BulkVector<int32_t> starts_ = {0};
  BulkVector<int32_t> columns_;
  BulkVector<double> values_;
  std::vector<std::pair<int32_t, double>> row_to_sort_;
  int32_t last_column_ = -1;
  bool rising_ = true;
  bool has_zeros_ = false;
};

// Subtracts `base` from every column, and drops those from `features` on.
void RenumberColumns(int32_t base, int64_t features, RowBlock& block);

// Replaces each row by what `rewrite(block, row, builder)` adds, if anything.
// Memory holds one block twice at most.
template <typename Rewrite>
void RewriteRows(Rows& rows, const Rewrite& rewrite) {
  BlockBuilder builder;
  for (RowBlock& old : std::exchange(rows.blocks, {})) {
    const RowBlock block = std::move(old);
    for (int32_t row = 0; row < block.rows(); ++row) {
      rewrite(block, row, builder);
      builder.CutIfFull(row + 1 == block.rows(), rows);
    }
  }
}

// A hash of the rows in memory.
std::string Checksum(const Rows& rows);

// Completes the counts of rows whose blocks and agents are set.
void CountRows(int64_t total_rows, Rows& rows);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_ROWS_BLOCK_BUILDER_H_
