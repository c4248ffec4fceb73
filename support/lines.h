// Texts that are lists, and the lists that processes must have in common.
#ifndef PROXMESH_SUPPORT_LINES_H_
#define PROXMESH_SUPPORT_LINES_H_

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "support/error.h"

namespace proxmesh::internal {

using TextList = std::vector<std::string>;

// The last part need not be ended.
inline TextList SplitText(std::string_view text, char ending = '\n') {
  TextList parts;
  for (size_t at = 0; at < text.size(); at += parts.back().size() + 1) {
    parts.emplace_back(text.substr(at, text.find(ending, at) - at));
  }
  return parts;
}

inline std::string JoinLines(const TextList& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += (&line == lines.data() ? "" : "\n") + line;
  }
  return text;
}

// Names the first line that differs, as in "the ranks disagree: rank 0 has
// l2=1, but rank 1 has l2=2".
inline void RequireSameLines(const char* all, const std::string& one,
                             const TextList& lines, const std::string& other,
                             const TextList& other_lines) {
  if (lines == other_lines) return;
  const auto [a, b] = std::mismatch(lines.begin(), lines.end(),
                                    other_lines.begin(), other_lines.end());
  Fail(Status::kMismatch, "the ", all, " disagree: ", one, " has ",
       a == lines.end() ? "nothing" : *a, ", but ", other, " has ",
       b == other_lines.end() ? "nothing" : *b);
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SUPPORT_LINES_H_
