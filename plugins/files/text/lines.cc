#include "plugins/files/text/lines.h"

#include "plugins/files/base/limits.h"

namespace proxmesh::internal {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

// A run of them before '\n' is one line end: Windows programs write "\r\r\n".
void MarkCarriageReturns(char* text, size_t size) {
  const std::string_view view(text, size);
  for (size_t at = view.find('\r'); at != kNowhere;) {
    const size_t end = view.find_first_not_of('\r', at);
    if (end == kNowhere) return;
    if (view[end] != '\n' && view[end] != kQuotedBreak) {
      std::fill(text + at, text + end, '\n');
    }
    at = view.find('\r', end);
  }
}

bool IsFieldBoundary(char c) {
  return c == ',' || c == ';' || c == '\t' || c == '|' || c == '\n' ||
         c == '\r';
}

// The quote that closes the one at `open`, passing over doubled ones.
size_t ClosingQuote(std::string_view text, size_t open) {
  text = text.substr(0, open + kMaxQuotedBytes);
  size_t close = text.find('"', open + 1);
  while (close != kNowhere && text.substr(close, 2) == "\"\"") {
    close = text.find('"', close + 2);
  }
  return close;
}

// Returns the size of the lines that are complete.
size_t MarkQuotedBreaks(char* text, size_t size, bool more_to_come) {
  const std::string_view view(text, size);
  size_t line = 0;
  size_t at = 0;
  for (size_t open = view.find('"'); open != kNowhere;
       open = view.find('"', at)) {
    const size_t line_end = view.substr(at, open - at).rfind('\n');
    if (line_end != kNowhere) line = at + line_end + 1;
    at = open + 1;
    if (view[line] == '#') continue;
    if (open > 0 && !IsFieldBoundary(view[open - 1])) continue;
    const size_t close = ClosingQuote(view, open);
    if (close == kNowhere) {
      if (more_to_come && size - open < kMaxQuotedBytes) return line;
    } else if (IsFieldBoundary(view[close + 1])) {
      std::replace(text + open, text + close, '\n', kQuotedBreak);
      at = close + 1;
    }
  }
  return size;
}

}  // namespace

size_t MarkLineEnds(char* text, size_t size, bool more_to_come) {
  MarkCarriageReturns(text, size);
  const size_t last = std::string_view(text, size).rfind('\n');
  return last == kNowhere ? 0 : MarkQuotedBreaks(text, last + 1, more_to_come);
}

}  // namespace proxmesh::internal
