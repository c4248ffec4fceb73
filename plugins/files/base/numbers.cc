#include "plugins/files/base/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "support/text.h"

namespace proxmesh::internal {
namespace {

// The size of the thousands separator that starts the text, or 0.
size_t LeadingSeparator(std::string_view text, char grouping) {
  if (text.empty() || text[0] == '\t') return 0;
  if (text[0] == grouping || text[0] == '\'') return 1;
  constexpr std::string_view kApostrophe = "\u2019";
  return StartsWith(text, kApostrophe) ? kApostrophe.size()
                                       : LeadingSpace(text);
}

size_t MoveDigits(std::string_view& from, std::string& to) {
  const size_t count =
      std::find_if_not(from.begin(), from.end(), IsDigit) - from.begin();
  to += from.substr(0, count);
  from.remove_prefix(count);
  return count;
}

// Groups have three digits; in India, all but the last have two.
bool MoveWholePart(std::string_view& from, char grouping, std::string& to) {
  const bool leading_zero = StartsWith(from, "0");
  size_t group = MoveDigits(from, to);
  if (LeadingSeparator(from, grouping) == 0) return true;
  if (group == 0 || group > 3 || leading_zero) return false;
  while (const size_t size = LeadingSeparator(from, grouping)) {
    from.remove_prefix(size);
    group = MoveDigits(from, to);
    if (group != 2 && group != 3) return false;
  }
  return group == 3;
}

// Removes a sign, and tells whether it was a minus.
bool TakeMinus(std::string_view& text) {
  for (const std::string_view sign : {"+", "-", "\u2212"}) {
    if (!StartsWith(text, sign)) continue;
    text.remove_prefix(sign.size());
    return sign != "+";
  }
  return false;
}

// Rewrites the text as from_chars reads it. `magnitude` is roughly its
// logarithm.
bool Respell(std::string_view text, char point, char grouping,
             std::string& plain, double& magnitude) {
  if (TakeMinus(text)) plain += '-';
  if (!MoveWholePart(text, grouping, plain)) return false;
  const size_t whole_size = plain.size();
  if (!text.empty() && text[0] == point) {
    text.remove_prefix(1);
    MoveDigits(text, plain += '.');
  }
  if (std::none_of(plain.begin(), plain.end(), IsDigit)) return false;
  magnitude = static_cast<double>(whole_size) -
              static_cast<double>(plain.find_first_of("123456789"));
  if (text.empty()) return true;
  if (!IsOneOf(text.substr(0, 1), {"e", "d"})) return false;
  text.remove_prefix(1);
  std::string exponent = TakeMinus(text) ? "-" : "";
  if (MoveDigits(text, exponent) == 0 || !text.empty()) return false;
  double power = 0;
  if (!ParseNumber(exponent, power)) return false;
  magnitude += power;
  plain += "e" + exponent;
  return true;
}

// A number too large is infinite, and one too small is zero.
bool ParseSpelled(std::string_view text, char point, char grouping,
                  double& value) {
  std::string plain;
  double magnitude = 0;
  if (!Respell(text, point, grouping, plain, magnitude)) return false;
  if (!ParseNumber(plain, value)) value = magnitude < 0 ? 0 : HUGE_VAL;
  return true;
}

bool ParseFinite(std::string_view text, char point, char grouping,
                 double& value) {
  return ParseSpelled(text, point, grouping, value) && std::isfinite(value);
}

}  // namespace

bool ParseValue(std::string_view text, DecimalMark mark, double& value) {
  if (IsOneOf(text, {"true", "false"})) {
    value = EqualIgnoringCase(text, "true") ? 1 : 0;
    return true;
  }
  switch (mark) {
    case DecimalMark::kPoint: return ParseFinite(text, '.', ',', value);
    case DecimalMark::kComma: return ParseFinite(text, ',', '.', value);
    case DecimalMark::kPlainPoint: return ParseFinite(text, '.', ' ', value);
    case DecimalMark::kUnknown: break;
  }
  if (!ParseFinite(text, '.', ',', value)) {
    return ParseFinite(text, ',', '.', value);
  }
  double other = 0;
  return !ParseFinite(text, ',', '.', other) || other == value;
}

bool LooksNumeric(std::string_view text) {
  double value = 0;
  return (ParseNumber(text, value) && std::isfinite(value)) ||
         ParseValue(text, DecimalMark::kPoint, value) ||
         ParseValue(text, DecimalMark::kComma, value);
}

bool IsWord(std::string_view field) {
  return field.find_first_not_of("0123456789+-.,") != field.npos &&
         !IsOneOf(field, {"inf", "-inf", "infinity"}) && !IsMissing(field) &&
         !LooksNumeric(field);
}

std::string WhyNotAValue(std::string_view text, DecimalMark mark) {
  if (text.empty()) return "the value is missing";
  if (IsMissing(text)) return Quote(text) + " is a missing value";
  if (LooksNumeric(text)) {
    if (mark == DecimalMark::kPoint || mark == DecimalMark::kComma) {
      return Concat(Quote(text), " does not fit the decimal ",
                    mark == DecimalMark::kPoint ? "point" : "comma",
                    " that the file is read with (option decimal_mark)");
    }
    return Quote(text) +
           " may have a decimal mark or a thousands separator; set option "
           "decimal_mark to point or comma";
  }
  double value = 0;
  const bool infinite =
      ParseNumber(text, value) || ParseSpelled(text, '.', ',', value);
  return Quote(text) + (infinite ? " is not finite" : " is not a number");
}

const char* ScanLongNumber(const char* text, const char* end, double& value) {
  if (*end == 'e' || *end == 'E') {
    end += end[1] == '-' || end[1] == '+' ? 2 : 1;
    while (IsDigit(*end)) ++end;
  }
  return ParseNumber(std::string_view(text, end - text), value) ? end : nullptr;
}

}  // namespace proxmesh::internal
