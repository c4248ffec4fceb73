// How the lines of a table are punctuated, judged from a sample of them.
#ifndef PROXMESH_PLUGINS_FILES_TEXT_DIALECT_H_
#define PROXMESH_PLUGINS_FILES_TEXT_DIALECT_H_

#include <optional>
#include <string_view>
#include <vector>

#include "plugins/files/base/numbers.h"
#include "plugins/files/text/text_file.h"

namespace proxmesh::internal {

using Fields = std::vector<std::string_view>;

// From 0 up: how much the fields of a line look like a row of the table.
using RowScore = double (*)(const Fields& fields);

// The delimiter of Excel's line "sep=;".
std::optional<char> DeclaredDelimiter(std::string_view line);
// The delimiter with the best score over the last lines, if any has one.
std::optional<char> FindDelimiter(const TextFile& file,
                                  const std::vector<NumberedLine>& lines,
                                  RowScore score);

// Decides by the first number that only one mark explains.
class DecimalMarkFinder {
 public:
  explicit DecimalMarkFinder(char delimiter)
      : mark_(delimiter == ';' ? DecimalMark::kUnknown
                               : DecimalMark::kPlainPoint) {}

  void See(std::string_view field);
  DecimalMark mark() const { return mark_; }

 private:
  DecimalMark mark_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_DIALECT_H_
