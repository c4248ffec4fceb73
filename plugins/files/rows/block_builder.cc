#include "plugins/files/rows/block_builder.h"

#include <algorithm>

#include "support/hash.h"

namespace proxmesh::internal {
namespace {

// Compacts rows in place, keeping the entries that pass. `values` may be empty.
template <typename Predicate>
void KeepEntries(const Predicate& passes, BulkVector<int32_t>& starts,
                 BulkVector<int32_t>& columns, BulkVector<double>& values) {
  int32_t kept = 0;
  int32_t entry = 0;
  for (int32_t& end : starts) {
    for (; entry < end; ++entry) {
      if (!passes(entry)) continue;
      if (!values.empty()) values[kept] = values[entry];
      columns[kept++] = columns[entry];
    }
    end = kept;
  }
  columns.resize(kept);
  if (!values.empty()) values.resize(kept);
}

}  // namespace

std::optional<int32_t> BlockBuilder::SortRow() {
  row_to_sort_.clear();
  for (size_t k = starts_.back(); k < columns_.size(); ++k) {
    row_to_sort_.emplace_back(columns_[k], values_[k]);
  }
  std::sort(row_to_sort_.begin(), row_to_sort_.end());
  size_t k = starts_.back();
  for (const auto& [column, value] : row_to_sort_) {
    columns_[k] = column;
    values_[k++] = value;
  }
  const auto repeated =
      std::adjacent_find(columns_.begin() + starts_.back(), columns_.end());
  if (repeated == columns_.end()) return std::nullopt;
  return *repeated;
}

RowBlock BlockBuilder::Cut(int32_t first, int32_t end) {
  if (has_zeros_) {
    KeepEntries([this](int32_t entry) { return values_[entry] != 0; }, starts_,
                columns_, values_);
  }
  const int32_t offset = starts_[first];
  RowBlock block;
  block.labels.assign(labels_.data() + first, labels_.data() + end);
  block.starts.assign(starts_.data() + first, starts_.data() + end + 1);
  for (int32_t& start : block.starts) start -= offset;
  block.columns.assign(columns_.data() + offset,
                       columns_.data() + starts_[end]);
  double* const values = values_.data() + offset;
  double* const values_end = values_.data() + starts_[end];
  if (std::any_of(values, values_end, [](double v) { return v != 1; })) {
    block.values.assign(values, values_end);
  }
  return block;
}

void BlockBuilder::CutIfFull(bool last, Rows& rows) {
  constexpr size_t kBlockItems = 32'768;
  if (labels_.empty() || (!last && entries() + labels_.size() < kBlockItems)) {
    return;
  }
  rows.blocks.push_back(Cut(0, this->rows()));
  Clear();
}

void BlockBuilder::CopyRow(const RowBlock& block, int32_t row) {
  for (int32_t k = block.starts[row]; k < block.starts[row + 1]; ++k) {
    AddEntry(block.columns[k], block.value(k));
  }
  EndRow(block.labels[row]);
}

void BlockBuilder::Clear() {
  labels_.clear();
  starts_.resize(1);
  has_zeros_ = false;
  AbandonRow();
}

void BlockBuilder::AbandonRow() {
  columns_.resize(starts_.back());
  values_.resize(starts_.back());
  last_column_ = -1;
  rising_ = true;
}

void RenumberColumns(int32_t base, int64_t features, RowBlock& block) {
  int32_t largest = 0;
  for (int32_t& column : block.columns) {
    largest = std::max(largest, column -= base);
  }
  if (largest < features) return;
  KeepEntries([&](int32_t entry) { return block.columns[entry] < features; },
              block.starts, block.columns, block.values);
}

std::string Checksum(const Rows& rows) {
  Hash hash;
  for (const RowBlock& block : rows.blocks) {
    for (int32_t row = 0; row < block.rows(); ++row) {
      Hash own;
      own.Add(block.labels[row]);
      for (int32_t k = block.starts[row]; k < block.starts[row + 1]; ++k) {
        own.Add(block.columns[k]).Add(block.value(k));
      }
      hash.Add(own.value());
    }
  }
  return hash.text();
}

void CountRows(int64_t total_rows, Rows& rows) {
  rows.total_rows = total_rows;
  rows.first_row = rows.agents.FirstRow(total_rows);
  rows.kept_rows = rows.agents.EndRow(total_rows) - rows.first_row;
  rows.entries = 0;
  for (const RowBlock& block : rows.blocks) rows.entries += block.starts.back();
}

}  // namespace proxmesh::internal
