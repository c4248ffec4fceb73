#include "plugins/files/data/csv_header.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <unordered_set>

#include "plugins/files/base/numbers.h"

namespace proxmesh::internal {
namespace {

// The first of the numbers if the fields count up by one, as the columns of a
// table without names are numbered. An index column may come before them.
std::optional<int64_t> FirstOfCount(const SampleRow& row) {
  const size_t skipped = row.field(0).empty() ? 1 : 0;
  int64_t first = 0;
  if (!ParseNumber(row.field(skipped), first) || first < 0 || first > 1) {
    return std::nullopt;
  }
  for (size_t k = skipped; k < row.fields.size(); ++k) {
    if (row.fields[k] != Concat(first + k - skipped)) return std::nullopt;
  }
  return first;
}

// The units of a table that has none.
bool HasOnlyDashes(const SampleRow& row) {
  return std::all_of(row.fields.begin(), row.fields.end(),
                     [](auto& field) { return field.empty() || field == "-"; });
}

bool HasName(const SampleRow& row, const std::string& name) {
  return std::any_of(row.fields.begin(), row.fields.end(), [&](auto& field) {
    return EqualIgnoringCase(ToUtf8(field), name);
  });
}

// Then the line is a row, even if it is short or unlike the others.
bool HasOnlyKnownLevels(const SampleRow& row, Target target) {
  if (target.description == nullptr) return false;
  std::unordered_set<std::string_view> levels;
  for (const Column& column : target.description->columns) {
    for (const Level& level : column.levels) levels.insert(level.name);
  }
  return std::all_of(row.fields.begin(), row.fields.end(), [&](auto& field) {
    return IsMissing(field) || levels.count(ToUtf8(field)) > 0;
  });
}

class HeaderFinder {
 public:
  HeaderFinder(const CsvSample& sample, const std::string& label)
      : rows_(sample.rows), width_(sample.width), numeric_(width_) {
    constexpr size_t kJudgedRows = 8;
    const size_t first = std::max(
        rows_.size() / 2, rows_.size() - std::min(rows_.size(), kJudgedRows));
    for (size_t column = 0; column < width_; ++column) {
      for (size_t k = first; k < rows_.size() && !numeric_[column]; ++k) {
        numeric_[column] = LooksNumeric(rows_[k].field(column));
      }
    }
    if (label == "last") {
      label_column_ = width_ - 1;
    } else if (ParseNumber(label, label_column_)) {
      --label_column_;
    } else {
      label_name_ = label;
    }
  }

  // Names may come in several lines, such as groups above and units below.
  // Returns the best one, and sets `end` past the last.
  std::optional<size_t> FindNames(Target target, size_t& end) const {
    std::optional<size_t> best;
    for (size_t k = 0; k < rows_.size(); ++k) {
      const SampleRow& row = rows_[k];
      const Tally tally = Count(row);
      if (row.fields.size() + 1 >= width_ &&
          ((HasWordsForNumbers(tally) && !SharesTextWithARow(row)) ||
           (!best && HasNumberedNames(row)))) {
        if (!best || Merit(row, target) > Merit(rows_[*best], target)) best = k;
        end = k + 1;
      } else if (best && end == k && HasOnlyDashes(row)) {
        end = k + 1;
      } else if (tally.numbers > 0 && row.fields.size() >= width_) {
        break;
      }
    }
    return best;
  }

  // Where no column of numbers shows it: a line of names that the target has,
  // or else a first full line that has no level of any column.
  std::optional<size_t> FindNamesOfText(Target target) const {
    constexpr size_t kRowsToRepeatLevels = 8;
    const Description* known = target.description;
    const bool is_named = known != nullptr && known->is_named();
    for (size_t k = 0; k < rows_.size(); ++k) {
      const std::vector<std::string>& fields = rows_[k].fields;
      if (is_named && !LooksNumeric(known->columns[0].name) &&
          HasName(rows_[k], known->columns[0].name) &&
          !HasOnlyKnownLevels(rows_[k], target)) {
        return k;
      }
      if (fields.size() < width_) continue;
      const bool names = rows_.size() > k + kRowsToRepeatLevels &&
                         std::all_of(fields.begin(), fields.end(), IsWord) &&
                         !RecursBelow(k) &&
                         !HasOnlyKnownLevels(rows_[k], target);
      return names ? std::optional(k) : std::nullopt;
    }
    return std::nullopt;
  }

  // Without a header, a title is a few words that are no row's label.
  bool IsTitle(size_t k) const {
    const std::vector<std::string>& fields = rows_[k].fields;
    return !IsMissing(rows_[k].field(0)) && fields.size() < width_ &&
           std::none_of(fields.begin(), fields.end(), LooksNumeric) &&
           !SharesTextWithARow(rows_[k]);
  }

 private:
  // Over the columns that hold numbers further down.
  struct Tally {
    size_t numbers = 0;
    size_t words = 0;
  };

  Tally Count(const SampleRow& row) const {
    Tally tally;
    for (size_t column = 0; column < width_; ++column) {
      const std::string_view field = row.field(column);
      // A dash stands for no unit.
      if (!numeric_[column] || IsMissing(field) || field == "-") continue;

      ++(IsWord(field) ? tally.words : tally.numbers);
    }
    return tally;
  }

  bool RecursBelow(size_t k) const {
    const SampleRow& top = rows_[k];
    for (++k; k < rows_.size(); ++k) {
      if (rows_[k].fields == top.fields) continue;
      for (size_t column = 0; column < width_; ++column) {
        if (rows_[k].field(column) == top.field(column)) return true;
      }
    }
    return false;
  }

  static bool HasWordsForNumbers(Tally tally) {
    return tally.words > 0 && tally.numbers == 0;
  }

  // Then it has a row's label, and is a faulty row itself.
  bool SharesTextWithARow(const SampleRow& line) const {
    const auto text = std::find(numeric_.begin(), numeric_.end(), false);
    const size_t column = label_column_ < width_ && !numeric_[label_column_]
                              ? label_column_
                              : text - numeric_.begin();
    return !line.field(column).empty() &&
           std::any_of(rows_.begin(), rows_.end(), [&](const SampleRow& row) {
             return row.field(column) == line.field(column) &&
                    Count(row).numbers > 0;
           });
  }

  bool NamesTheLabel(const SampleRow& row) const {
    return !label_name_.empty() && HasName(row, label_name_);
  }

  // A name for the label, beside years or wavelengths in order.
  bool HasNumberedNames(const SampleRow& row) const {
    if (NamesTheLabel(row)) return true;
    const size_t column =
        label_column_ + (label_column_ == 0 && row.field(0).empty() ? 1 : 0);
    const std::string_view name = row.field(column);
    if (!label_name_.empty() || column >= width_ || !IsWord(name) ||
        IsDigit(name[0])) {
      return false;
    }
    // Among text labels, a name is a third.
    if (!numeric_[column] && !HasTwoOtherTexts(column, name)) return false;
    std::vector<double> numbers;
    for (const std::string& field : row.fields) {
      double number = 0;
      if (ParseValue(field, DecimalMark::kUnknown, number)) {
        numbers.push_back(number);
      }
    }
    const auto ordered = [&](auto out_of_order) {
      return std::adjacent_find(numbers.begin(), numbers.end(), out_of_order) ==
             numbers.end();
    };
    return row.fields.size() == width_ &&
           (numeric_[column] || numbers.size() > 3) &&
           (ordered(std::greater_equal<>()) || ordered(std::less_equal<>()));
  }

  bool HasTwoOtherTexts(size_t column, std::string_view name) const {
    const auto count = [&](std::string_view text) {
      return std::count_if(rows_.begin(), rows_.end(), [&](auto& row) {
        return row.field(column) == text;
      });
    };
    return count(name) == 1 && count(rows_.back().field(column)) + 1 <
                                   static_cast<std::ptrdiff_t>(rows_.size());
  }

  // The line that has the label's name, or the first one of the model that
  // predicts, or else the most distinct names.
  std::pair<bool, size_t> Merit(const SampleRow& row, Target target) const {
    const bool is_known = NamesTheLabel(row) ||
                          (target.purpose == Purpose::kPrediction &&
                           target.description->is_named() &&
                           HasName(row, target.description->columns[0].name));
    std::vector<std::string_view> names(row.fields.begin(), row.fields.end());
    names.emplace_back();
    std::sort(names.begin(), names.end());
    const size_t distinct =
        std::unique(names.begin(), names.end()) - names.begin();
    return {is_known, row.fields.size() > width_ + 1 ? 0 : distinct};
  }

  const std::vector<SampleRow>& rows_;
  size_t width_;
  std::vector<bool> numeric_;
  size_t label_column_ = 0;
  std::string label_name_;
};

// Whether the row is the numbers of the columns. A short count may be data.
bool IsColumnNumbers(const TextFile& file, const std::vector<SampleRow>& rows,
                     size_t k) {
  const std::optional<int64_t> first = FirstOfCount(rows[k]);
  const size_t size = rows[k].fields.size();
  if (!first || size < 3) return false;
  if (size >= 6 || rows[k].fields[0].empty()) return true;
  if (*first == 1) return false;
  file.FailAt(rows[k].line.number, Status::kFormat,
              Quote(Trim(rows[k].line.text)),
              " may be a row or the numbers of the columns; set option header "
              "to yes or no");
}

}  // namespace

void SeparateHeader(const TextFile& file, const OptionValues& options,
                    Target target, CsvSample& sample) {
  std::vector<SampleRow>& rows = sample.rows;
  const std::string& option = options.Text("header");
  const HeaderFinder finder(sample, options.Text("label"));
  size_t end = 0;
  std::optional<size_t> header;
  if (option != "no") header = finder.FindNames(target, end);
  if (option != "no" && !header) {
    header = finder.FindNamesOfText(target);
    if (header) end = *header + 1;
  }
  if (!header) {
    while (end + 1 < rows.size() && finder.IsTitle(end) &&
           !HasOnlyKnownLevels(rows[end], target)) {
      ++end;
    }
    if (option == "yes" ||
        (option == "auto" && IsColumnNumbers(file, rows, end))) {
      header = end++;
    }
  }
  if (header) {
    sample.header = std::move(rows[*header]);
    for (size_t k = *header + 1; k < end; ++k) {
      sample.skipped.push_back(rows[k].line);
    }
  }
  rows.erase(rows.begin(), rows.begin() + end);
}

}  // namespace proxmesh::internal
