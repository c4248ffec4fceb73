// Lines of "label index:value index:value ...".
#ifndef PROXMESH_PLUGINS_FILES_DATA_LIBSVM_H_
#define PROXMESH_PLUGINS_FILES_DATA_LIBSVM_H_

#include <cstdint>
#include <string>
#include <vector>

#include "plugins/files/data/row_format.h"
#include "plugins/files/text/text_file.h"

namespace proxmesh::internal {

bool LooksLikeLibsvm(const std::vector<NumberedLine>& sample);

// The indices that a file may use, and what to say of one outside them.
struct IndexRange {
  int64_t smallest;
  int64_t largest;
  std::string why_smallest;
  std::string why_largest;
};

class LibsvmFormat final : public RowFormat {
 public:
  LibsvmFormat(IndexRange range, bool needs_labels)
      : range_(std::move(range)), needs_labels_(needs_labels) {}

  bool IsRow(std::string_view line) const override;
  void ParseRow(std::string_view line, RowSink& sink) const override;

 private:
  void ParseEntry(std::string_view word, BlockBuilder& builder) const;

  IndexRange range_;
  bool needs_labels_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_LIBSVM_H_
