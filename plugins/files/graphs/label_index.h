#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_LABEL_INDEX_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_LABEL_INDEX_H_

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "plugins/files/base/numbers.h"

namespace proxmesh::internal {

// Numbers the labels of agents or rounds: first as they come, then in order.
class LabelIndex {
 public:
  // `noun` is what messages call the labels.
  LabelIndex(const char* noun, int64_t limit) : noun_(noun), limit_(limit) {}

  int32_t Add(std::string_view label);
  size_t size() const { return labels_.size(); }
  std::string_view label(int32_t number) const { return labels_[number]; }
  // For each number that Add gave, the label's place among the distinct ones.
  // Numbers come first, by value; in texts, runs of digits compare by value.
  std::vector<int32_t> Ranks(DecimalMark mark) const;

 private:
  const char* noun_;
  int64_t limit_;
  std::deque<std::string> labels_;
  std::unordered_map<std::string_view, int32_t> numbers_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_LABEL_INDEX_H_
