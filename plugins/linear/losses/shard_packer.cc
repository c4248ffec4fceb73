#include "plugins/linear/losses/shard_packer.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace proxmesh::internal {
namespace {

// A column is stored densely if this share of its rows hold a value other than
// zero and one: a sparse entry costs as much time as 2.5 dense ones.
constexpr double kDenseShare = 0.4;
// Rows wider than this fill the vectors on their own.
constexpr size_t kMaxPanelColumns = 64;
// The dense values of a tile, which should stay in the nearest cache.
constexpr int64_t kTileValues = 1024;
// Copies of the gradient's table pay only if it is small and each slot busy.
constexpr int64_t kMaxCopiedSlots = 512;
constexpr size_t kMinEntriesPerCopiedSlot = 32;

void AllocateDense(Shard& shard) {
  if (shard.dense_columns.empty()) return;
  shard.in_panels = shard.dense_columns.size() <= kMaxPanelColumns &&
                    shard.rows >= kPanelRows;
  const int64_t width = shard.DenseWidth();
  const int step = shard.in_panels ? kPanelRows : kMaxLanes;
  shard.tile_rows = static_cast<int>(std::clamp<int64_t>(
      kTileValues / width / step * step, step, kMaxTileRows));
  shard.dense.resize(
      width * (shard.in_panels ? RoundUp(shard.rows, kPanelRows) : shard.rows));
}

// Fills SlotRows of known lengths in any order of rows.
class SlotRowsWriter {
 public:
  void AddRow(int32_t length) {
    rows_.lengths.push_back(length);
    next_.push_back(entries_);
    entries_ += length;
  }
  void Allocate(bool with_values) {
    rows_.slots.resize(entries_);
    if (with_values) rows_.values.resize(entries_);
  }
  void Put(int32_t row, int32_t slot) { rows_.slots[next_[row]++] = slot; }
  void Put(int32_t row, int32_t slot, double value) {
    rows_.values[next_[row]] = value;
    Put(row, slot);
  }
  SlotRows Take() { return std::move(rows_); }

 private:
  SlotRows rows_;
  std::vector<size_t> next_;
  size_t entries_ = 0;
};

void StoreSparseParts(SlotRows ones, SlotRows valued, Shard& shard) {
  int64_t slots = shard.rows;
  int tile_rows = kTileColumns;
  if (!shard.transposed) {
    shard.pairs = MergeSlotPairs(shard.NumSlots(), ones);
    slots = shard.NumSlots();
    tile_rows = shard.tile_rows;
    const size_t entries = ones.slots.size() + valued.slots.size();
    if (slots <= kMaxCopiedSlots &&
        entries >= slots * kMinEntriesPerCopiedSlot) {
      shard.sum_copies = SparseRows::kSumCopies;
    }
  }
  shard.ones = SparseRows(std::move(ones), slots, tile_rows);
  shard.valued = SparseRows(std::move(valued), slots, tile_rows);
}

// A stable counting sort of both arrays by one member of `lengths`.
template <typename Lengths, typename Item>
void SortByLength(int32_t Lengths::*key, size_t count, Lengths* lengths,
                  Item* items) {
  const auto shorter = [key](Lengths a, Lengths b) { return a.*key < b.*key; };
  if (std::is_sorted(lengths, lengths + count, shorter)) return;
  const std::vector<Lengths> old_lengths(lengths, lengths + count);
  const std::vector<Item> old_items(items, items + count);
  const Lengths longest = *std::max_element(lengths, lengths + count, shorter);
  std::vector<int32_t> next(longest.*key + 2);
  for (const Lengths line : old_lengths) ++next[line.*key + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (size_t k = 0; k < count; ++k) {
    const int32_t place = next[old_lengths[k].*key]++;
    lengths[place] = old_lengths[k];
    items[place] = old_items[k];
  }
}

// Brings equal lengths together within each window of items.
template <typename Lengths, typename Item>
void SortIntoRuns(size_t window, std::vector<Lengths>& lengths,
                  std::vector<Item>& items) {
  for (size_t first = 0; first < items.size(); first += window) {
    const size_t count = std::min(window, items.size() - first);
    SortByLength(&Lengths::valued, count, &lengths[first], &items[first]);
    SortByLength(&Lengths::ones, count, &lengths[first], &items[first]);
  }
}

}  // namespace

ShardPacker::ShardPacker(int64_t features, bool classifies)
    : classifies_(classifies), counts_(features), places_(features) {}

Shard ShardPacker::Pack(const std::vector<BlockSpan>& spans) {
  Shard shard;
  ListRows(spans);
  shard.rows = static_cast<int32_t>(rows_.size());
  CountColumns();
  ChooseLayout(shard);
  CountCosts(shard);
  std::vector<Lengths> lengths;
  if (shard.transposed) {
    lengths = ColumnLengths(shard);
    SortIntoRuns(kTileColumns, lengths, shard.sparse_columns);
    PlaceColumns(shard);
  } else {
    PlaceColumns(shard);
    lengths = RowLengths(shard);
    SortIntoRuns(rows_.size(), lengths, rows_);
  }
  CopyLabels(shard);
  AllocateDense(shard);
  CopyEntries(lengths, shard);
  return shard;
}

void ShardPacker::ListRows(const std::vector<BlockSpan>& spans) {
  rows_.clear();
  for (const auto& [block, first, end] : spans) {
    for (int32_t row = first; row < end; ++row) {
      const int32_t start = block->starts[row];
      rows_.push_back(
          {block->columns.data() + start,
           block->values.empty() ? nullptr : block->values.data() + start,
           block->labels[row], block->starts[row + 1] - start});
    }
  }
}

void ShardPacker::CountColumns() {
  for (const int32_t column : used_columns_) counts_[column] = {};
  used_columns_.clear();
  for (const Row row : rows_) {
    for (int32_t k = 0; k < row.size; ++k) {
      Lengths& count = counts_[row.columns[k]];
      if (count.ones + count.valued == 0)
        used_columns_.push_back(row.columns[k]);
      const bool one = row.value(k) == 1;
      count = {count.ones + one, count.valued + !one};
    }
  }
  if (used_columns_.size() < counts_.size() / 64) {
    std::sort(used_columns_.begin(), used_columns_.end());
    return;
  }
  used_columns_.clear();
  for (int32_t j = 0; j < static_cast<int32_t>(counts_.size()); ++j) {
    if (counts_[j].ones + counts_[j].valued > 0) used_columns_.push_back(j);
  }
}

void ShardPacker::ChooseLayout(Shard& shard) {
  int64_t excess_ones = 0;
  for (const int32_t column : used_columns_) {
    const Lengths count = counts_[column];
    if (count.valued >= kDenseShare * shard.rows) {
      shard.dense_columns.push_back(column);
    } else {
      shard.sparse_columns.push_back(column);
      excess_ones += count.ones - count.valued;
    }
  }
  // A second loop over each row pays only if it takes most of the entries.
  split_ones_ = excess_ones > 0;
  shard.transposed = shard.NumSlots() > SparseRows::kMaxNarrowSlots &&
                     shard.rows <= SparseRows::kMaxNarrowSlots;
}

void ShardPacker::CountCosts(Shard& shard) const {
  // The loss of a row, and a product of two sparse entries, in dense products.
  constexpr double kRowCost = 4;
  constexpr double kScatteredCost = 4;
  const auto dense = static_cast<double>(shard.dense_columns.size());
  for (const Row row : rows_) {
    const double sparse = std::max(row.size - dense, 0.0);
    shard.pass_cost += dense + sparse + kRowCost;
    shard.matrix_cost +=
        dense * (dense / 2 + sparse) + kScatteredCost * sparse * sparse / 2;
  }
}

std::vector<ShardPacker::Lengths> ShardPacker::ColumnLengths(
    const Shard& shard) const {
  std::vector<Lengths> lengths;
  lengths.reserve(shard.sparse_columns.size());
  for (const int32_t column : shard.sparse_columns) {
    const Lengths count = counts_[column];
    lengths.push_back(split_ones_ ? count
                                  : Lengths{0, count.ones + count.valued});
  }
  return lengths;
}

std::vector<ShardPacker::Lengths> ShardPacker::RowLengths(
    const Shard& shard) const {
  std::vector<Lengths> lengths(rows_.size());
  if (shard.sparse_columns.empty()) return lengths;
  for (size_t r = 0; r < rows_.size(); ++r) {
    const Row row = rows_[r];
    int32_t sparse = 0;
    int32_t ones = 0;
    for (int32_t k = 0; k < row.size; ++k) {
      if (places_[row.columns[k]] < 0) continue;
      ++sparse;
      ones += split_ones_ && row.value(k) == 1;
    }
    lengths[r] = {ones, sparse - ones};
  }
  return lengths;
}

void ShardPacker::PlaceColumns(const Shard& shard) {
  int32_t place = 0;
  for (const int32_t column : shard.dense_columns) places_[column] = ~place++;
  place = 0;
  for (const int32_t column : shard.sparse_columns) places_[column] = place++;
}

void ShardPacker::CopyLabels(Shard& shard) const {
  const auto copy = [&](auto& labels, int padding) {
    labels.assign(RoundUp(shard.rows, kMaxLanes), padding);
    std::transform(rows_.begin(), rows_.end(), labels.begin(),
                   [](const Row& row) { return row.label; });
  };
  if (classifies_) {
    copy(shard.signs, 1);
  } else {
    copy(shard.targets, 0);
  }
}

void ShardPacker::CopyEntries(const std::vector<Lengths>& lengths,
                              Shard& shard) const {
  SlotRowsWriter ones, valued;
  for (const Lengths line : lengths) {
    ones.AddRow(line.ones);
    valued.AddRow(line.valued);
  }
  ones.Allocate(false);
  valued.Allocate(true);
  const int64_t width = shard.DenseWidth();
  const int64_t step = shard.in_panels ? kPanelRows : 1;
  for (int32_t r = 0; r < shard.rows; ++r) {
    const Row row = rows_[r];
    const int32_t in_panel = shard.in_panels ? r % kPanelRows : 0;
    double* dense = shard.dense.data() + (r - in_panel) * width + in_panel;
    for (int32_t k = 0; k < row.size; ++k) {
      const int32_t place = places_[row.columns[k]];
      const double value = row.value(k);
      const int32_t line = shard.transposed ? place : r;
      const int32_t slot = shard.transposed ? r : place;
      if (place < 0) {
        dense[~place * step] = value;
      } else if (split_ones_ && value == 1) {
        ones.Put(line, slot);
      } else {
        valued.Put(line, slot, value);
      }
    }
  }
  StoreSparseParts(ones.Take(), valued.Take(), shard);
}

}  // namespace proxmesh::internal
