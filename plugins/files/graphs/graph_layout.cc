#include "plugins/files/graphs/graph_layout.h"

#include <algorithm>
#include <utility>

#include "plugins/files/text/dialect.h"
#include "plugins/files/text/fields.h"

namespace proxmesh::internal {
namespace {

using Basis = GraphLayout::Basis;

template <size_t kLeastFields>
double LinkScore(const Fields& fields) {
  if (fields.size() < kLeastFields) return 0;
  const auto end = fields.begin() + std::min<size_t>(fields.size(), 3);
  return 1.0 +
         static_cast<double>(std::count_if(fields.begin(), end, LooksNumeric));
}

bool HasDigit(std::string_view text) {
  return std::any_of(text.begin(), text.end(), IsDigit);
}

// Such as "source,target" and "room,id1,id2,time", but not the link "a,b".
bool HasNamesOfAHeader(const Fields& fields) {
  if (std::any_of(fields.begin(), fields.end(), LooksNumeric)) return false;
  Fields words;
  std::copy_if(fields.begin(), fields.end(), std::back_inserter(words),
               [](std::string_view field) {
                 return field.size() > 1 && !HasDigit(field);
               });
  return NamesALink(words) ||
         (NamesALink(fields) &&
          std::any_of(fields.begin(), fields.end(), [](std::string_view field) {
            return !HasDigit(field) && NamesATime(field);
          }));
}

// Judges the top lines by what the last line, surely a link, has in numbers.
bool IsHeading(const Fields& fields, const Fields& link) {
  if (HasNamesOfAHeader(fields)) return true;
  if (fields.size() > 3 && fields[0].empty() && !LooksNumeric(fields[1])) {
    return !link.empty() && !link[0].empty();
  }
  if (fields.empty() || link.size() < 2 || HasDigit(fields[0].substr(0, 1)) ||
      LooksNumeric(fields[0])) {
    return false;
  }
  if (fields.size() < std::min<size_t>(link.size(), 3)) return true;
  if (IsMissing(fields[0]) ||
      (LooksNumeric(fields[1]) &&
       (fields.size() < 3 || LooksNumeric(fields[2])))) {
    return false;
  }
  if (LooksNumeric(link[0])) return true;
  if (std::any_of(fields.begin(), fields.end(), LooksNumeric) &&
      fields.size() == link.size()) {
    return false;
  }
  if (fields.size() == link.size() &&
      std::any_of(link.begin(), link.end(), LooksNumeric)) {
    return true;
  }
  return !HasDigit(fields[0]) &&
         (HasDigit(link[0]) ||
          std::any_of(fields.begin(), fields.end(), NamesATime));
}

// Not within a label, as in "node#2" and "Room #1", nor a cell such as "#N/A".
bool StartsComment(std::string_view line, size_t at) {
  const std::string_view rest = line.substr(at);
  if (IsSpreadsheetError(rest.substr(0, rest.find_first_of(",;|\t "))))
    return false;
  const std::string_view before = line.substr(0, at);
  if (Trim(before).empty()) return true;
  if (IsAsciiLetter(before.back())) return false;
  const std::string_view after = line.substr(at + 1);
  if (after.empty() || LeadingSpace(after) > 0 || after[0] == '#') return true;
  const std::string_view field = before.substr(before.find_last_of(",;|") + 1);
  return HasDigit(field) &&
         std::none_of(field.begin(), field.end(), IsAsciiLetter);
}

size_t FindComment(std::string_view line) {
  constexpr int kMostMarks = 64;  // Keeps the time linear in the line's size.
  if (line.find('#') == line.npos) return line.npos;
  bool quoted = false;
  int marks = 0;
  for (size_t at = 0; at < line.size() && marks < kMostMarks; ++at) {
    quoted ^= line[at] == '"';
    if (line[at] != '#' || quoted) continue;
    if (StartsComment(line, at)) return at;
    ++marks;
  }
  return line.npos;
}

// The lines of a sample that have content, split.
class LayoutFinder {
 public:
  LayoutFinder(const TextFile& file, const std::vector<NumberedLine>& sample,
               const ColumnChoice& choice);

  GraphLayout Find();

 private:
  struct Row {
    Fields fields() const { return {texts.begin(), texts.end()}; }

    NumberedLine line;
    std::vector<std::string> texts;
  };

  Row Split(const NumberedLine& line) const;
  bool IsFromOneSimulator() const;
  // Takes the row for a title or header if it is one.
  bool PassHeading(const Row& row);
  // NumPy and SNAP write the header as a comment.
  void ReadCommentedHeader();
  // Gives the names the row's width, if R left out that of its row numbers.
  void AlignNames();
  void ChooseColumns();
  void RefuseUnnamedStates() const;

  const TextFile& file_;
  const std::vector<NumberedLine>& sample_;
  const ColumnChoice& choice_;
  GraphLayout layout_;
  std::vector<Row> rows_;
  size_t first_row_ = 0;  // Of those that are links.
  std::optional<Row> header_;
  bool header_is_sure_ = false;
};

LayoutFinder::LayoutFinder(const TextFile& file,
                           const std::vector<NumberedLine>& sample,
                           const ColumnChoice& choice)
    : file_(file), sample_(sample), choice_(choice) {
  std::vector<NumberedLine> lines;
  for (const NumberedLine& line : sample) {
    const std::string_view text = GraphLineContent(line.text);
    if (!text.empty() && !DeclaredDelimiter(line.text)) {
      lines.push_back({text, line.number});
    }
  }
  layout_.delimiter =
      FindDelimiter(file, lines,
                    choice.size() == 2 ? LinkScore<2> : LinkScore<3>)
          .value_or(FindDelimiter(file, lines, LinkScore<2>).value_or(' '));
  for (const NumberedLine& line : lines) rows_.push_back(Split(line));
}

LayoutFinder::Row LayoutFinder::Split(const NumberedLine& line) const {
  FieldSplitter splitter;
  const Fields fields = file_.At(line.number, [&] {
    return splitter.Split(line.text, layout_.delimiter);
  });
  return {line, {fields.begin(), fields.end()}};
}

GraphLayout LayoutFinder::Find() {
  if (rows_.empty()) return layout_;
  while (first_row_ < rows_.size() && !header_is_sure_ &&
         PassHeading(rows_[first_row_])) {
    ++first_row_;
  }
  if (first_row_ == rows_.size()) {
    layout_.first_line = rows_.back().line.number + 1;
    return layout_;
  }
  layout_.first_line = rows_[first_row_].line.number;
  if (!header_) ReadCommentedHeader();
  AlignNames();
  file_.At(header_ ? header_->line.number : 0, [&] { ChooseColumns(); });
  RefuseUnnamedStates();
  if (const auto round = layout_.columns.round) {
    const auto numbers = std::count_if(
        rows_.begin() + first_row_, rows_.end(), [&](const Row& row) {
          return *round < row.texts.size() && LooksNumeric(row.texts[*round]);
        });
    layout_.numeric_rounds =
        2 * static_cast<size_t>(numbers) >= rows_.size() - first_row_;
  }
  return layout_;
}

bool LayoutFinder::PassHeading(const Row& row) {
  const Fields fields = row.fields();
  const Fields link = rows_.back().fields();
  if (choice_.has_names()) {
    header_is_sure_ = choice_.Find(fields).has_value();
  }
  if (!header_is_sure_ && !IsHeading(fields, link)) return false;
  if (!choice_.has_names()) {
    // Nothing comes between a header and the links, so a faulty first link
    // cannot pass for a second header.
    header_is_sure_ = HasNamesOfAHeader(fields) &&
                      (fields.size() == link.size() ||
                       std::any_of(fields.begin(), fields.end(), NamesATime));
  }
  const bool as_wide = fields.size() == link.size();
  header_ = as_wide || header_is_sure_ ? std::optional(row) : std::nullopt;
  if (as_wide && !header_is_sure_) {
    layout_.doubtful_headings.push_back({row.line.number, row.texts});
  }
  return true;
}

void LayoutFinder::ReadCommentedHeader() {
  for (const NumberedLine& line : sample_) {
    if (line.number >= layout_.first_line) return;
    std::string_view text = TrimLeft(line.text);
    text.remove_prefix(std::min(text.find_first_not_of("#% "), text.size()));
    const Row row = Split({text, line.number});
    if (row.texts.size() == rows_.back().texts.size() &&
        (choice_.has_names() ? choice_.Find(row.fields()).has_value()
                             : HasNamesOfAHeader(row.fields()))) {
      header_ = row;
    }
  }
}

void LayoutFinder::AlignNames() {
  if (!header_) return;
  layout_.names = header_->texts;
  if (layout_.names.size() + 1 != rows_.back().texts.size()) return;
  bool numbered = true;
  for (size_t k = first_row_; k < rows_.size() && numbered; ++k) {
    numbered = !rows_[k].texts.empty() &&
               rows_[k].texts[0] == Concat(k - first_row_ + 1);
  }
  if (StartsWith(header_->line.text, "\"") &&
      StartsWith(rows_.back().line.text, "\"")) {
    layout_.names.insert(layout_.names.begin(), "");
  } else if (numbered && (choice_.size() == 0 || choice_.has_names())) {
    file_.FailAt(
        header_->line.number, Status::kFormat,
        "the header has a name too few, so the first column may be row numbers",
        kNameTheColumns, ", by their numbers");
  }
}

bool LayoutFinder::IsFromOneSimulator() const {
  const auto has_message = [](const Row& row) {
    return IsMessageEvent(row.fields()) && row.texts[1] == "C" &&
           row.texts.size() >= 6;
  };
  return std::all_of(rows_.begin() + first_row_, rows_.end(), has_message) ||
         std::any_of(rows_.begin() + first_row_, rows_.end(),
                     [](const Row& row) {
                       return row.texts.size() >= 4 && row.texts[1] == "CONN";
                     });
}

void LayoutFinder::ChooseColumns() {
  const Fields names(layout_.names.begin(), layout_.names.end());
  if (choice_.size() > 0) {
    const std::optional<GraphColumns> columns = choice_.Find(names);
    if (!columns) {
      Fail(Status::kFormat, "the graph's columns are ", Quote(choice_.text()),
           header_ ? ", but the header is " + Quote(Trim(header_->line.text))
                   : ", but no header has these names");
    }
    layout_.columns = *columns;
    layout_.basis = Basis::kUser;
  } else if (IsFromOneSimulator()) {
    layout_.columns = {0, 2, 3, 4};
    layout_.basis = Basis::kOneSimulator;
  } else if (header_) {
    layout_.columns = ColumnsByHeader(names);
    layout_.basis = NamesALink(names) ? Basis::kHeader : Basis::kOtherNames;
  }
}

// As links, such lines would join agents at the moment that they part.
void LayoutFinder::RefuseUnnamedStates() const {
  if (layout_.basis == Basis::kUser || layout_.columns.state) return;
  for (size_t k = 0; k < rows_.back().texts.size(); ++k) {
    if (std::all_of(rows_.begin() + first_row_, rows_.end(),
                    [&](const Row& row) {
                      return k < row.texts.size() && IsLinkState(row.texts[k]);
                    })) {
      file_.FailAt(
          layout_.first_line, Status::kFormat, layout_.Column(k),
          " says up or down; name the graph's columns (--graph_columns) as "
          "round,agent,agent,state, or as round,agent,agent to ignore it");
    }
  }
}

}  // namespace

std::string GraphLayout::Column(size_t column) const {
  return DescribeColumn(column, column < names.size() ? names[column] : "");
}

std::string GraphLayout::Describe() const {
  if (basis == Basis::kOneSimulator) {
    return "connection events of the ONE simulator, a round for each time";
  }
  return Concat(
      columns.round ? "rounds from " + Column(*columns.round) : "one round",
      ", agents from ", Column(columns.from), " and ", Column(columns.to),
      columns.state ? ", up or down from " + Column(*columns.state) : "");
}

bool IsLinkState(std::string_view field) {
  return IsOneOf(field, {"up", "down"});
}

bool IsMessageEvent(const Fields& fields) {
  return fields.size() >= 4 &&
         IsOneOf(fields[1], {"C", "S", "DE", "A", "DR", "R"});
}

std::string_view GraphLineContent(std::string_view line) {
  line = line.substr(0, FindComment(line));
  const std::string_view text = Trim(line);
  const bool empty =
      StartsWith(text, "%") || text.find_first_not_of(",;|\" \t") == text.npos;
  return empty ? std::string_view() : line;
}

GraphLayout FindGraphLayout(const TextFile& file,
                            const std::vector<NumberedLine>& sample,
                            const ColumnChoice& choice) {
  return LayoutFinder(file, sample, choice).Find();
}

}  // namespace proxmesh::internal
