#include "plugins/files/text/dialect.h"

#include <algorithm>

#include "plugins/files/text/fields.h"

namespace proxmesh::internal {
namespace {

// As after splitting "1, 2, 3" at its spaces.
bool HasDanglingDelimiter(const Fields& fields) {
  return !fields.empty() &&
         std::any_of(fields.begin(), fields.end() - 1, [](auto field) {
           return (EndsWith(field, ",") || EndsWith(field, ";")) &&
                  LooksNumeric(field.substr(0, field.size() - 1));
         });
}

}  // namespace

std::optional<char> DeclaredDelimiter(std::string_view line) {
  line = TrimLeft(line);
  if (StartsWith(line, "\"")) line.remove_prefix(1);
  if (line.size() < 5 || !EqualIgnoringCase(line.substr(0, 4), "sep=") ||
      std::string_view(",;|\t ").find(line[4]) == std::string_view::npos) {
    return std::nullopt;
  }
  return line[4];
}

std::optional<char> FindDelimiter(const TextFile& file,
                                  const std::vector<NumberedLine>& lines,
                                  RowScore score) {
  constexpr size_t kJudgedLines = 16;
  // Commas and spaces also occur within numbers and words, so they weigh less.
  constexpr std::pair<char, double> kCandidates[] = {
      {'\t', 2}, {';', 2}, {'|', 2}, {',', 1}, {' ', 1}};
  const auto first = lines.end() - std::min(lines.size(), kJudgedLines);
  FieldSplitter splitter;
  std::optional<char> best;
  double best_total = 0;
  for (const auto& candidate : kCandidates) {
    double total = 0;
    for (auto line = first; line != lines.end(); ++line) {
      file.At(line->number, [&] {
        const Fields& fields = splitter.Split(line->text, candidate.first);
        if (!HasDanglingDelimiter(fields)) total += score(fields);
      });
    }
    if (total * candidate.second > best_total) {
      best_total = total * candidate.second;
      best = candidate.first;
    }
  }
  return best;
}

void DecimalMarkFinder::See(std::string_view field) {
  if (mark_ == DecimalMark::kPoint || mark_ == DecimalMark::kComma ||
      field.find_first_of(".,") == std::string_view::npos) {
    return;
  }
  double value = 0;
  const bool point = ParseValue(field, DecimalMark::kPoint, value);
  const bool comma = ParseValue(field, DecimalMark::kComma, value);
  if (point != comma) mark_ = point ? DecimalMark::kPoint : DecimalMark::kComma;
}

}  // namespace proxmesh::internal
