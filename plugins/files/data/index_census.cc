#include "plugins/files/data/index_census.h"

#include <numeric>

#include "plugins/files/base/limits.h"

namespace proxmesh::internal {

void IndexCensus::Append(const IndexCensus& later, int64_t lines_before) {
  has_zero_ |= later.has_zero_;
  if (later.largest_ > largest_) {
    largest_ = later.largest_;
    line_of_largest_ = lines_before + later.line_of_largest_;
  }
  for (size_t bits = 0; bits < rows_by_bits_.size(); ++bits) {
    rows_by_bits_[bits] += later.rows_by_bits_[bits];
  }
}

bool IndexCensus::LargestIsStray() const {
  return largest_ > kWideIndex &&
         std::accumulate(rows_by_bits_.begin() + Bits(largest_) - 3,
                         rows_by_bits_.end(),
                         int64_t{0}) < kRowsToVouchForWidth;
}

}  // namespace proxmesh::internal
