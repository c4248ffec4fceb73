#include "plugins/files/graphs/label_index.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

// Puts its length before each run of digits, so that "n2" sorts below "n10".
// The digits after a point are a fraction, and sort as they are.
std::string SortableText(std::string_view text) {
  const bool one_point = std::count(text.begin(), text.end(), '.') == 1;
  std::string key;
  for (size_t at = 0; at < text.size();) {
    const size_t end =
        std::min(text.find_first_not_of("0123456789", at), text.size());
    if (end == at) {
      key += text[at++];
      continue;
    }
    if (!one_point || !EndsWith(key, ".")) {
      key += {'0', static_cast<char>(std::min<size_t>(end - at, 127))};
    }
    key += text.substr(at, end - at);
    at = end;
  }
  return key;
}

// Whether it is a text, its value, what rounding took from a whole number such
// as a time in nanoseconds, and the text.
using SortKey = std::tuple<bool, double, int64_t, std::string>;

SortKey MakeSortKey(std::string_view label, DecimalMark mark,
                    bool all_numbers) {
  constexpr int64_t kUnit = 2048;  // Multiples of it convert exactly.
  double value = 0;
  // Among other texts, "1e3" is an identifier in hexadecimal.
  if (!ParseValue(label, mark, value) ||
      (!all_numbers &&
       std::any_of(label.begin(), label.end(), IsAsciiLetter))) {
    return {true, 0, 0, SortableText(ToUtf8(label))};
  }
  int64_t whole = 0;
  if (ParseNumber(label, whole)) {
    const auto round_part = static_cast<double>(whole - whole % kUnit);
    return {false, value,
            whole % kUnit - static_cast<int64_t>(value - round_part), ""};
  }
  // Longer identifiers must stay distinct too.
  const bool digits = std::all_of(label.begin(), label.end(), IsDigit);
  return {false, value, 0, digits ? SortableText(label) : ""};
}

}  // namespace

int32_t LabelIndex::Add(std::string_view label) {
  const auto found = numbers_.find(label);
  if (found != numbers_.end()) return found->second;
  const auto number = static_cast<int32_t>(labels_.size());
  if (number == limit_) {
    Fail(Status::kTooLarge, "the file has more than the limit of ", limit_, " ",
         noun_);
  }
  numbers_.emplace(labels_.emplace_back(label), number);
  return number;
}

std::vector<int32_t> LabelIndex::Ranks(DecimalMark mark) const {
  const bool all_numbers =
      std::all_of(labels_.begin(), labels_.end(), LooksNumeric);
  std::vector<SortKey> keys;
  keys.reserve(size());
  for (const std::string& label : labels_) {
    keys.push_back(MakeSortKey(label, mark, all_numbers));
  }
  std::vector<int32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int32_t a, int32_t b) { return keys[a] < keys[b]; });
  std::vector<int32_t> ranks(size());
  for (size_t k = 1; k < size(); ++k) {
    ranks[order[k]] =
        ranks[order[k - 1]] + (keys[order[k]] == keys[order[k - 1]] ? 0 : 1);
  }
  return ranks;
}

}  // namespace proxmesh::internal
