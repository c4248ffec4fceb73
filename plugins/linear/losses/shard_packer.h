#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_PACKER_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_PACKER_H_

#include <cstdint>
#include <vector>

#include "plugins/files/rows/rows.h"
#include "plugins/linear/losses/shard.h"

namespace proxmesh::internal {

// Rows `first` to `end` - 1 of a block.
struct BlockSpan {
  const RowBlock* block;
  int32_t first;
  int32_t end;
};

// Chooses each shard's layout from its own rows alone, however they are spread
// over blocks. A packer serves one thread, and reuses its memory.
class ShardPacker {
 public:
  ShardPacker(int64_t features, bool classifies);
  Shard Pack(const std::vector<BlockSpan>& spans);

 private:
  // Of a row or column: its entries in each of the two sparse parts.
  struct Lengths {
    int32_t ones = 0;
    int32_t valued = 0;
  };
  struct Row {
    double value(int32_t k) const { return values == nullptr ? 1 : values[k]; }

    const int32_t* columns;
    const double* values;  // Null when every value is 1.
    double label;
    int32_t size;
  };

  void ListRows(const std::vector<BlockSpan>& spans);
  void CountColumns();
  void ChooseLayout(Shard& shard);
  void CountCosts(Shard& shard) const;
  std::vector<Lengths> ColumnLengths(const Shard& shard) const;
  std::vector<Lengths> RowLengths(const Shard& shard) const;
  void PlaceColumns(const Shard& shard);
  void CopyLabels(Shard& shard) const;
  void CopyEntries(const std::vector<Lengths>& lengths, Shard& shard) const;

  bool classifies_;
  std::vector<Row> rows_;
  std::vector<int32_t> used_columns_;
  // By column: its entries, and where it went: a slot, or ~j if it is dense
  // column j.
  std::vector<Lengths> counts_;
  std::vector<int32_t> places_;
  bool split_ones_ = false;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_SHARD_PACKER_H_
