#include "plugins/files/data/row_format.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"

namespace proxmesh::internal {

double RowSink::TextLabel(std::string_view text, DecimalMark mark) {
  double number = 0;
  const bool is_word = classification_ && IsOneOf(text, {"true", "false"});
  if (!is_word && ParseValue(text, mark, number)) return NumericLabel(number);
  if (IsMissing(text)) {
    chunk_->words.Add(Word::kLabelColumn, text, 1, chunk_->lines);
    return NAN;
  }
  const bool has_control = std::any_of(text.begin(), text.end(), [](char c) {
    return static_cast<uint8_t>(c) < ' ' && c != '\t';
  });
  if (has_control) {
    Fail(Status::kFormat, "label: ", Quote(text), " has a control character");
  }
  if (!is_word &&
      (!classification_ || LooksNumeric(text) || ParseNumber(text, number))) {
    Fail(Status::kFormat, "label: ", WhyNotAValue(text, mark));
  }
  return ClassIndex(Label(text));
}

double RowSink::ClassIndex(const Label& label) {
  std::vector<FirstUse>& labels = chunk_->labels;
  for (size_t k = 0; k < labels.size(); ++k) {
    if (labels[k].label == label) return static_cast<double>(k);
  }
  // Classes refuses a third, knowing the chunks before.
  if (labels.size() < 3) labels.push_back({label, chunk_->lines});
  return static_cast<double>(labels.size() - 1);
}

void RowSink::EndRow(double label) {
  if (const auto repeated = builder.EndRow(label)) {
    Fail(Status::kFormat, "index ", *repeated, " is repeated");
  }
  if (const auto range = builder.LastRowRange()) {
    chunk_->indices.AddRow(range->first, range->second, chunk_->lines);
  }
}

}  // namespace proxmesh::internal
