#ifndef PROXMESH_PLUGINS_FILES_ROWS_RAW_DATA_H_
#define PROXMESH_PLUGINS_FILES_ROWS_RAW_DATA_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "plugins/files/rows/classes.h"
#include "plugins/files/rows/description.h"
#include "plugins/files/rows/rows.h"
#include "plugins/files/rows/word_list.h"
#include "support/error.h"

namespace proxmesh::internal {

// Rows as they were found, before a description encodes them. A number in
// column j is an entry of column j, and word w an entry of 1 in column
// description.width + w, so a row's columns need not rise.
struct RawData {
  // The start of a message about a line of the file, or a row of the arrays.
  std::string Where(int64_t line) const {
    return file.empty() ? Concat("row ", line + 1, ": ")
                        : Concat(file, ":", line, ": ");
  }
  template <typename... Parts>
  [[noreturn]] void Refuse(const Parts&... parts) const {
    if (file.empty()) Fail(Status::kArgument, parts...);
    Fail(Status::kFormat, file, ": ", parts...);
  }

  std::string file;  // Empty for arrays.
  // A label is NaN where it is missing, and in classification an index into
  // `labels`.
  Rows rows;
  std::vector<Label> labels;
  WordList words;
  // The readers give the layout, and Survey adds what the rows hold.
  Description description;
  std::optional<Error> label_fault;
  std::vector<int64_t> dropped;  // The places of the rows that were dropped.
  std::string fingerprint;
  std::vector<std::string> warnings;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_ROWS_RAW_DATA_H_
