#include "plugins/files/data/csv_sample.h"

#include <algorithm>
#include <map>
#include <utility>

#include "plugins/files/data/csv_header.h"
#include "plugins/files/text/dialect.h"
#include "plugins/files/text/fields.h"

namespace proxmesh::internal {
namespace {

// The share of numbers among the first fields that are not empty.
double NumericShare(const Fields& fields) {
  constexpr int kJudgedFields = 256;
  int filled = 0;
  int numbers = 0;
  for (const std::string_view field : fields) {
    if (field.empty()) continue;
    numbers += LooksNumeric(field) || IsMissing(field);
    if (++filled == kJudgedFields) break;
  }
  return filled < 2 ? 0 : static_cast<double>(numbers) / filled;
}

// How well a delimiter parts the lines into a table.
struct TableFit {
  size_t even_rows = 0;  // Of the usual width, if that is two or more.
  double numeric_share = 0;
};

TableFit FitTable(const TextFile& file, const std::vector<NumberedLine>& lines,
                  char delimiter) {
  FieldSplitter splitter;
  std::map<size_t, size_t> rows_by_width;
  TableFit fit;
  for (const NumberedLine& line : lines) {
    const Fields& fields = *file.At(
        line.number, [&] { return &splitter.Split(line.text, delimiter); });
    fit.numeric_share +=
        NumericShare(fields) / static_cast<double>(lines.size());
    if (fields.size() < 2 || !splitter.well_quoted()) continue;
    fit.even_rows = std::max(fit.even_rows, ++rows_by_width[fields.size()]);
  }
  return fit;
}

// Among much text, numbers are a poor guide, and rows of one width a better.
std::optional<char> PreferEvenRows(const TextFile& file,
                                   const std::vector<NumberedLine>& lines,
                                   std::optional<char> found, Target target) {
  constexpr double kMostlyNumbers = 0.75;
  TableFit best = found ? FitTable(file, lines, *found) : TableFit();
  if (best.numeric_share >= kMostlyNumbers) return found;
  // Only a row to predict may stand alone.
  const size_t too_few =
      (lines.size() + (target.purpose == Purpose::kPrediction ? 0 : 1)) / 2;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const TableFit fit = FitTable(file, lines, delimiter);
    if (fit.even_rows <= std::max(best.even_rows, too_few)) continue;
    best = fit;
    found = delimiter;
  }
  return found;
}

// As in 1,5 and 1 250, below a single name or with a given decimal comma.
bool CutsOnlyNumbers(const std::vector<NumberedLine>& lines, char delimiter,
                     const std::string& mark) {
  const auto is_whole = [&](const NumberedLine& line) {
    const std::string_view text = Trim(line.text);
    double value = 0;
    return text.find(delimiter) == text.npos ||
           (mark != "point" && ParseValue(text, DecimalMark::kComma, value)) ||
           (mark != "comma" && ParseValue(text, DecimalMark::kPoint, value));
  };
  const std::string_view top = Trim(lines[0].text);
  FieldSplitter splitter;
  const bool has_one_name =
      IsWord(top) && splitter.Split(top, delimiter).size() == 1;
  return (has_one_name || (mark == "comma" && delimiter == ',')) &&
         std::all_of(lines.begin() + (has_one_name ? 1 : 0), lines.end(),
                     is_whole);
}

char ChooseDelimiter(const TextFile& file, std::vector<NumberedLine> lines,
                     const OptionValues& options, std::optional<char> declared,
                     Target target) {
  constexpr std::pair<const char*, char> kNames[] = {{"comma", ','},
                                                     {"semicolon", ';'},
                                                     {"tab", '\t'},
                                                     {"pipe", '|'},
                                                     {"space", ' '}};
  for (const auto& [name, delimiter] : kNames) {
    if (options.Text("delimiter") == name) return delimiter;
  }
  if (declared) return *declared;
  const auto is_filler = [](const NumberedLine& line) {
    return !HasCsvContent(line.text, ',') || !HasCsvContent(line.text, ';');
  };
  const std::vector<NumberedLine> all = lines;
  lines.erase(std::remove_if(lines.begin(), lines.end(), is_filler),
              lines.end());
  std::optional<char> found = FindDelimiter(file, lines, NumericShare);
  // Below a header, every row may start with #.
  if (!found && !lines.empty()) found = FindDelimiter(file, all, NumericShare);
  found = PreferEvenRows(file, lines, found, target);
  if (!lines.empty() && target.purpose == Purpose::kPrediction &&
      target.description->width == 1 &&
      (!found ||
       CutsOnlyNumbers(lines, *found, options.Text("decimal_mark")))) {
    return '\t';  // One column, whose numbers may have commas.
  }
  if (!found) {
    file.FailAt(lines.empty() ? 0 : lines.back().number, Status::kFormat,
                "the file has no rows of data: expected a label and numbers, "
                "as in '1,0.5,2' or '1 1:0.5 2:2'");
  }
  return *found;
}

SampleRow SplitRow(const TextFile& file, const NumberedLine& line,
                   char delimiter) {
  return file.At(line.number, [&] {
    FieldSplitter splitter;
    const Fields& fields = splitter.Split(line.text, delimiter);
    auto end = fields.end();
    while (end != fields.begin() && end[-1].empty()) --end;
    return SampleRow{line, {fields.begin(), end}};
  });
}

// Titles are at the top, so the lower half decides.
size_t UsualWidth(const std::vector<SampleRow>& rows) {
  std::map<size_t, size_t> counts;
  for (size_t k = rows.size() / 2; k < rows.size(); ++k) {
    ++counts[rows[k].fields.size()];
  }
  return std::max_element(counts.rbegin(), counts.rend(),
                          [](auto a, auto b) { return a.second < b.second; })
      ->first;
}

// NumPy writes the names of the columns as a comment.
SampleRow HeaderInComment(const TextFile& file,
                          const std::vector<NumberedLine>& lines,
                          const CsvSample& sample) {
  for (NumberedLine line : lines) {
    if (line.number + 1 != sample.rows[0].line.number) continue;
    line.text = TrimLeft(line.text);
    if (!StartsWith(line.text, "#")) break;
    line.text.remove_prefix(1);
    SampleRow row = SplitRow(file, line, sample.delimiter);
    if (row.fields.size() == sample.width &&
        std::none_of(row.fields.begin(), row.fields.end(), LooksNumeric)) {
      return row;
    }
  }
  return {};
}

// Adds the lines that start with # and may be rows, of those that are `wanted`.
template <typename Predicate>
void AddHashedRows(const TextFile& file, const std::vector<NumberedLine>& lines,
                   const Predicate& wanted, CsvSample& sample) {
  for (const NumberedLine& line : lines) {
    if (!wanted(line) || HasCsvContent(line.text, sample.delimiter)) continue;
    SampleRow row = SplitRow(file, line, sample.delimiter);
    if (HasShapeOfRow(line.text, sample.delimiter, sample.width)) {
      sample.rows.push_back(std::move(row));
    }
  }
  std::sort(sample.rows.begin(), sample.rows.end(),
            [](auto& a, auto& b) { return a.line.number < b.line.number; });
}

}  // namespace

bool HasShapeOfRow(std::string_view line, char delimiter, size_t width) {
  FieldSplitter splitter;
  const Fields& fields = splitter.Split(line, delimiter);
  size_t size = fields.size();
  while (size > width && fields[size - 1].empty()) --size;
  return size == width && size > 1 && (delimiter != ' ' || fields[0] != "#") &&
         std::any_of(fields.begin() + 1, fields.end(), LooksNumeric);
}

bool HasCsvContent(std::string_view line, char delimiter) {
  line = TrimLeft(line);
  if (StartsWith(line, "#")) {
    return IsSpreadsheetError(Trim(line.substr(0, line.find(delimiter))));
  }
  while (!line.empty() && (line[0] == delimiter || line[0] == '"')) {
    line = TrimLeft(line.substr(1));
  }
  return !line.empty();
}

CsvSample ReadCsvSample(const TextFile& file, std::vector<NumberedLine> lines,
                        const OptionValues& options, Target target) {
  const std::optional<char> declared =
      lines.empty() ? std::nullopt : DeclaredDelimiter(lines[0].text);
  if (declared) lines.erase(lines.begin());
  CsvSample sample{};
  sample.delimiter = ChooseDelimiter(file, lines, options, declared, target);
  for (const NumberedLine& line : lines) {
    if (!HasCsvContent(line.text, sample.delimiter)) continue;
    sample.rows.push_back(SplitRow(file, line, sample.delimiter));
  }
  const int64_t top = sample.rows.empty() ? 0 : sample.rows[0].line.number;
  if (!sample.rows.empty()) {
    sample.width = UsualWidth(sample.rows);
    const auto is_below = [top](auto& line) { return line.number > top; };
    AddHashedRows(file, lines, is_below, sample);
    SeparateHeader(file, options, target, sample);
  }
  if (sample.rows.empty()) {
    file.FailAt(0, Status::kFormat, "the file has no rows of data");
  }
  if (sample.header.fields.empty() && options.Text("header") != "no") {
    sample.header = HeaderInComment(file, lines, sample);
  }
  if (sample.header.fields.empty() && sample.rows[0].line.number == top) {
    // At the top of a file, only the likes of #5 are taken for rows.
    const auto is_numbered = [top](const NumberedLine& line) {
      return line.number < top && line.text.size() > 1 && IsDigit(line.text[1]);
    };
    AddHashedRows(file, lines, is_numbered, sample);
  }
  return sample;
}

}  // namespace proxmesh::internal
