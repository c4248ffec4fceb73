#include "plugins/files/data/libsvm.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

bool IsIndex(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), IsDigit);
}

// Unlike a time of day among the fields of a CSV row.
bool LooksLikeEntry(std::string_view word) {
  const size_t colon = word.find(':');
  if (colon == std::string_view::npos) return false;
  const std::string_view index = word.substr(0, colon);
  const std::string_view value = word.substr(colon + 1);
  return index == "qid" ||
         (LooksNumeric(index) && value.find_first_of(":;") == value.npos &&
          std::count(value.begin(), value.end(), ',') < 2);
}

bool EndsWord(const char* at) { return IsBlank(*at) || *at == '\n'; }

// The word at `at`, short of any comment. Moves past it.
std::string_view NextWord(const char*& at, const char* end) {
  std::string_view rest(at, end - at);
  const std::string_view word = TakeWord(rest);
  const size_t comment = word.find('#');
  at = comment == std::string_view::npos ? rest.data() : end;
  return word.substr(0, comment);
}

double ParseLibsvmLabel(std::string_view word, RowSink& sink) {
  if (word.find(':') != std::string_view::npos) {
    Fail(Status::kFormat, "the row starts with ", Quote(word),
         ", and has no label");
  }
  if (word.find(',') != std::string_view::npos) {
    Fail(Status::kFormat, "the row has several labels, ", Quote(word),
         ", but must have one");
  }
  return sink.TextLabel(word, DecimalMark::kPlainPoint);
}

}  // namespace

bool LooksLikeLibsvm(const std::vector<NumberedLine>& sample) {
  int64_t votes = 0;
  for (const NumberedLine& line : sample) {
    std::string_view text = line.text.substr(0, line.text.find('#'));
    const std::string_view first = TakeWord(text);
    const std::string_view second = TakeWord(text);
    const bool delimited = first.find_first_of(",;|") != first.npos;
    if ((LooksLikeEntry(second) && (!delimited || IsDigit(first.back())) &&
         first.find_first_of(";|") == first.npos) ||
        LooksLikeEntry(first)) {
      ++votes;
    } else if (delimited || !second.empty()) {
      --votes;
    }
  }
  return votes >= 0;
}

bool LibsvmFormat::IsRow(std::string_view line) const {
  if (IsDigit(*line.data())) return true;
  line = TrimLeft(line);
  return !line.empty() && line[0] != '#';
}

void LibsvmFormat::ParseRow(std::string_view line, RowSink& sink) const {
  const char* const end = line.data() + line.size();
  double label = 0;
  const char* at = ScanNumber(line.data(), '.', label);
  if (at != nullptr && EndsWord(at)) {
    label = sink.NumericLabel(label);
  } else {
    at = line.data();
    const std::string_view word = NextWord(at, end);
    if (needs_labels_ || word.find(':') == std::string_view::npos) {
      label = ParseLibsvmLabel(word, sink);
    } else {
      label = NAN;
      at = line.data();
    }
  }
  const uint64_t smallest = range_.smallest;
  const uint64_t largest = range_.largest;
  for (;;) {
    while (IsBlank(*at)) ++at;
    if (at == end) break;
    // The usual entry is taken here, and ParseEntry judges every other.
    uint64_t index = 0;
    const char* next = at;
    for (; IsDigit(*next); ++next) index = index * 10 + (*next - '0');
    double value = 0;
    if (*next == ':' && next > at && next - at < 19 && index >= smallest &&
        index <= largest &&
        (next = ScanNumber(next + 1, '.', value)) != nullptr &&
        EndsWord(next)) {
      sink.builder.AddEntry(static_cast<int32_t>(index), value);
      at = next;
    } else {
      ParseEntry(NextWord(at, end), sink.builder);
    }
  }
  sink.EndRow(label);
}

void LibsvmFormat::ParseEntry(std::string_view word,
                              BlockBuilder& builder) const {
  if (word.empty() || StartsWith(word, "qid:")) return;
  const size_t colon = word.find(':');
  if (colon == std::string_view::npos) {
    Fail(Status::kFormat, Quote(word), " is not of the form index:value",
         builder.entries() == 0
             ? "; a title needs a # before it, or option skip_lines"
             : "");
  }
  const std::string_view digits = word.substr(0, colon);
  const std::string_view text = word.substr(colon + 1);
  if (!IsIndex(digits)) {
    Fail(Status::kFormat, "the index in ", Quote(word),
         " is not a whole number from 0");
  }
  int64_t index = 0;
  if (!ParseNumber(digits, index) || index > kMaxDimension) {
    Fail(Status::kTooLarge, "the index in ", Quote(word),
         " is past the limit of ", kMaxDimension, " features");
  }
  if (index < range_.smallest || index > range_.largest) {
    Fail(Status::kFormat, "index ", index, " occurs, but ",
         index < range_.smallest ? range_.why_smallest : range_.why_largest);
  }
  double value = 0;
  if (!ParseValue(text, DecimalMark::kPlainPoint, value)) {
    Fail(Status::kFormat, "index ", index, ": ",
         LooksNumeric(text)
             ? Quote(text) + " has a comma, but LIBSVM files use a point"
             : WhyNotAValue(text, DecimalMark::kPlainPoint));
  }
  builder.AddEntry(static_cast<int32_t>(index), value);
}

}  // namespace proxmesh::internal
