#include "plugins/files/text/fields.h"

#include "plugins/files/base/limits.h"
#include "plugins/files/base/words.h"
#include "plugins/files/text/lines.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

std::string_view SkipPadding(std::string_view text, char delimiter) {
  while (const size_t size = LeadingSpace(text)) {
    if (delimiter == '\t' && text[0] == '\t') break;
    text.remove_prefix(size);
  }
  return text;
}

}  // namespace

bool FieldSplitter::TakeQuotedField(std::string_view& line, char delimiter) {
  if (!StartsWith(line, "\"")) return false;
  const size_t start = unquoted_.size();
  size_t at = 1;
  for (; at < line.size(); ++at) {
    if (line[at] == '"' && line.substr(++at, 1) != "\"") {
      const std::string_view rest = SkipPadding(line.substr(at), delimiter);
      const bool spaced = delimiter == ' ' && rest.size() < line.size() - at;
      if (!rest.empty() && rest[0] != delimiter && !spaced) break;
      fields_.push_back(Trim(std::string_view(unquoted_).substr(start)));
      line = rest;
      return true;
    }
    if (line[at] != '\r')
      unquoted_ += line[at] == kQuotedBreak ? ' ' : line[at];
  }
  unquoted_.resize(start);
  return well_quoted_ = false;
}

const std::vector<std::string_view>& FieldSplitter::Split(std::string_view line,
                                                          char delimiter) {
  fields_.clear();
  unquoted_.clear();
  // Fields point into it, so it must not move.
  if (line.find('"') != std::string_view::npos) unquoted_.reserve(line.size());
  well_quoted_ = true;
  for (;;) {
    line = SkipPadding(line, delimiter);
    if (delimiter == ' ' && line.empty()) return fields_;
    if (fields_.size() == kMaxColumns) {
      Fail(Status::kTooLarge, "the line has more than the limit of ",
           kMaxColumns, " columns");
    }
    if (well_quoted_ && TakeQuotedField(line, delimiter)) {
    } else if (delimiter == ' ') {
      fields_.push_back(TakeWord(line));
    } else {
      const std::string_view field = line.substr(0, line.find(delimiter));
      fields_.push_back(Trim(field));
      line.remove_prefix(field.size());
    }
    if (line.empty()) return fields_;
    if (delimiter != ' ') line.remove_prefix(1);
  }
}

}  // namespace proxmesh::internal
