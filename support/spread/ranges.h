// Sets of an item's bytes.
#ifndef PROXMESH_SUPPORT_SPREAD_RANGES_H_
#define PROXMESH_SUPPORT_SPREAD_RANGES_H_

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <map>

namespace proxmesh::internal::spread {

struct Range {
  int64_t size() const { return end - begin; }
  bool empty() const { return end <= begin; }

  int64_t begin = 0;
  int64_t end = 0;
};

class Ranges {
 public:
  // The first run of bytes in `within` that are not in the set, or an empty
  // one.
  Range FirstGap(Range within) const {
    const auto next = ends_.upper_bound(within.begin);
    if (next != ends_.begin()) {
      within.begin = std::max(within.begin, std::prev(next)->second);
    }
    if (next != ends_.end()) within.end = std::min(within.end, next->first);
    return within;
  }

  // None of it may be in the set.
  void Add(Range range) {
    if (range.empty()) return;
    auto next = ends_.lower_bound(range.begin);
    if (next != ends_.end() && next->first == range.end) {
      range.end = next->second;
      next = ends_.erase(next);
    }
    if (next != ends_.begin() && std::prev(next)->second == range.begin) {
      std::prev(next)->second = range.end;
    } else {
      ends_.emplace_hint(next, range.begin, range.end);
    }
  }

  // Does nothing unless all of it is in the set.
  void Remove(Range range) {
    auto run = ends_.upper_bound(range.begin);
    if (range.empty() || run == ends_.begin() || (--run)->second < range.end) {
      return;
    }
    if (range.end < run->second) ends_.emplace(range.end, run->second);
    run->second = range.begin;
    if (run->first == run->second) ends_.erase(run);
  }

  bool empty() const { return ends_.empty(); }

 private:
  std::map<int64_t, int64_t> ends_;  // By their beginnings. No two touch.
};

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_RANGES_H_
