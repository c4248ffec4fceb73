// Where lines end.
#ifndef PROXMESH_PLUGINS_FILES_TEXT_LINES_H_
#define PROXMESH_PLUGINS_FILES_TEXT_LINES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace proxmesh::internal {

// Stands for a line break within a quoted field.
constexpr char kQuotedBreak = '\x1e';

// Rewrites lone carriage returns as '\n' and breaks within quoted fields as
// kQuotedBreak, and returns the size of the whole lines that start the text.
// Unless more is to come, the text must end with '\n'. Marking a text again
// changes nothing.
size_t MarkLineEnds(char* text, size_t size, bool more_to_come);

// Walks over whole lines whose ends are marked.
class LineCursor {
 public:
  explicit LineCursor(std::string_view text)
      : rest_(text),
        has_quoted_breaks_(text.find(kQuotedBreak) != std::string_view::npos) {}

  // Gives the next line, without its '\n'.
  bool Next(std::string_view& line) {
    if (rest_.empty()) return false;
    line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(line.size() + 1);
    number_ = ++passed_;
    if (has_quoted_breaks_) {
      passed_ += std::count(line.begin(), line.end(), kQuotedBreak);
    }
    return true;
  }

  // The latest line's number from 1, as an editor shows it.
  int64_t number() const { return number_; }
  int64_t passed() const { return passed_; }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  bool has_quoted_breaks_;
  int64_t number_ = 0;
  int64_t passed_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_LINES_H_
