#ifndef PROXMESH_PLUGINS_FILES_DATA_INDEX_CENSUS_H_
#define PROXMESH_PLUGINS_FILES_DATA_INDEX_CENSUS_H_

#include <array>
#include <cstdint>

namespace proxmesh::internal {

// What the indices of all rows say about the base and the width of a file.
class IndexCensus {
 public:
  void AddRow(int32_t smallest, int32_t largest, int64_t line) {
    has_zero_ |= smallest == 0;
    if (largest > largest_) {
      largest_ = largest;
      line_of_largest_ = line;
    }
    ++rows_by_bits_[Bits(largest)];
  }
  // Adds later rows, whose lines count from `lines_before`.
  void Append(const IndexCensus& later, int64_t lines_before);

  bool has_zero() const { return has_zero_; }
  int32_t largest() const { return largest_; }  // -1 without any index.
  int64_t line_of_largest() const { return line_of_largest_; }
  // Whether the largest is huge, and few rows come within a factor near 10.
  bool LargestIsStray() const;

 private:
  static int Bits(int32_t index) { return 32 - __builtin_clz(index | 1); }

  bool has_zero_ = false;
  int32_t largest_ = -1;
  int64_t line_of_largest_ = 0;
  std::array<int64_t, 32> rows_by_bits_{};
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_INDEX_CENSUS_H_
