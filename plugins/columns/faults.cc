#include "plugins/columns/faults.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "plugins/files/base/limits.h"
#include "plugins/files/base/numbers.h"

namespace proxmesh::internal {
namespace {

using WordKind = Word::Kind;

// Whether the values tell rows apart, rather than sort them into groups.
bool IsFreeText(int64_t distinct, int64_t values) {
  return distinct > kMaxLevels || (distinct > 10 && 2 * distinct > values) ||
         (distinct > 2 && distinct == values);
}

// The same, for a part of the rows.
bool IsSurelyFreeText(int64_t distinct, int64_t values) {
  return distinct > kMaxLevels || (distinct > 30 && 10 * distinct > 9 * values);
}

std::string WhyFreeText(int64_t distinct, int64_t values) {
  return Concat(distinct >= WordList::kMostOfAKind ? "at least " : "", distinct,
                " different texts in ", values,
                " rows are too many to be levels");
}

// One word for a shell, and one string for the other languages.
std::string ShellWord(const std::string& text) {
  const auto is_plain = [](char c) {
    return IsAsciiLetter(c) || IsDigit(c) || c == '_' || c == ',' || c == '.' ||
           c == '-' || c == '+';
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

// Names hold at every site, but numbers are shorter and always unambiguous.
std::string IgnoreAdvice(const Description& description,
                         const std::set<int32_t>& columns,
                         const OptionValues& options) {
  constexpr size_t kLongestList = 700;
  std::string names = options.Text("ignore_columns");
  std::string numbers = names;
  const bool named = description.is_named();
  for (const int32_t k : columns) {
    const Column& column = description.columns[k];
    const std::string number = Concat(named ? "+" : "", column.position + 1);
    const bool by_name = named && !LooksNumeric(column.name) &&
                         column.name.find_first_of(",\"") == std::string::npos;
    names += (names.empty() ? "" : ",") + (by_name ? column.name : number);
    numbers += (numbers.empty() ? "" : ",") + number;
  }
  return Concat("to leave ", columns.size() > 1 ? "those columns" : "it",
                " out, set option ignore_columns=",
                ShellWord(names.size() < kLongestList ? names : numbers));
}

// The words of one column.
struct WordTally {
  void Add(const Word& word) {
    count[word.kind] += word.count;
    first.emplace(word.kind, &word);
    if (word.kind == WordKind::kMissing) return;
    ++distinct;
    values += word.count;
    if (!first_text && word.kind != WordKind::kNumber) first_text = &word;
  }

  std::map<WordKind, int64_t> count;
  std::map<WordKind, const Word*> first;
  const Word* first_text = nullptr;
  int64_t distinct = 0;
  int64_t values = 0;
};

class ColumnChecker {
 public:
  ColumnChecker(const RawData& raw, const OptionValues& options, Target target)
      : raw_(raw), options_(options), target_(target) {
    for (const Word& word : raw.words) tallies_[word.column].Add(word);
  }

  void Check() {
    const bool site = options_.Int("site") != 0;
    FindFaults(site);
    // A site that fails anyway names all that it has doubts about.
    if (site && !faults_.empty()) FindFaults(false);
    if (faults_.empty() && !raw_.label_fault) return;
    if (raw_.label_fault) Fail(raw_.label_fault->status(), Message());
    Fail(raw_.file.empty() ? Status::kArgument : Status::kFormat, Message());
  }

 private:
  struct Fault {
    int64_t line;
    int32_t column;
    std::string cause;
  };

  void FindFaults(bool lenient) {
    faults_.clear();
    for (auto& [column, tally] : tallies_) {
      const size_t before = faults_.size();
      if (column == Word::kLabelColumn) {
        if (target_.purpose == Purpose::kPrediction) continue;
      } else if (target_.description != nullptr) {
        CheckAgainstTarget(column, tally);
      } else {
        CheckOwn(tally, lenient);
        if (faults_.size() > before) unusable_.insert(column);
      }
      if (faults_.size() == before) CheckMissing(tally);
    }
  }

  void CheckOwn(WordTally& tally, bool lenient) {
    const int64_t values =
        raw_.rows.total_rows - tally.count[WordKind::kMissing];
    if (values == 0 && !lenient) {
      return Add(*tally.first[WordKind::kMissing], "every value is missing");
    }
    if (tally.distinct == 0) return;
    const Word* text = tally.first_text;
    const auto dominates = [&](WordKind kind) {
      return 2 * tally.count[kind] >= values;
    };
    if (text && (tally.values < values || dominates(WordKind::kNumber))) {
      Add(*text, WhyNotANumber(*text), ", in a column of numbers");
    } else if (dominates(WordKind::kFaulty)) {
      text = tally.first[WordKind::kFaulty];
      Add(*text, WhyNotANumber(*text));
    } else if (dominates(WordKind::kDate)) {
      text = tally.first[WordKind::kDate];
      Add(*text, Quote(text->text), " is a date or a time");
    } else if ((lenient ? IsSurelyFreeText : IsFreeText)(tally.distinct,
                                                         values)) {
      Add(text ? *text : *tally.first[WordKind::kNumber],
          WhyFreeText(tally.distinct, values));
    }
  }

  void CheckAgainstTarget(int32_t column, const WordTally& tally) {
    const Description& known = *target_.description;
    if (known.columns.empty() || !known.columns[column].is_text()) {
      if (!tally.first_text) return;
      return Add(*tally.first_text, WhyNotANumber(*tally.first_text));
    }
    // New rows may have new levels, which then count as missing.
    if (!target_.is_training() && options_.Text("missing") != "error" &&
        tally.distinct < WordList::kMostOfAKind) {
      return;
    }
    for (const Word& word : raw_.words) {
      if (word.column != column || !IsUnseenLevel(word, known)) continue;
      Add(word, Quote(word.text), " is none of the levels ",
          LevelsText(known.columns[column]));
      has_unseen_ = true;
    }
  }

  void CheckMissing(WordTally& tally) {
    const int64_t count = tally.count[WordKind::kMissing];
    if (count == 0 || options_.Text("missing") != "error") return;
    const Word& word = *tally.first[WordKind::kMissing];
    Add(word, WhyNotANumber(word),
        count > 1 ? Concat(" (", count, " in this column)") : "");
    has_missing_ = true;
  }

  static std::string WhyNotANumber(const Word& word) {
    return WhyNotAValue(word.text, DecimalMark::kPlainPoint);
  }

  static std::string LevelsText(const Column& column) {
    constexpr size_t kShownLevels = 6;
    std::string text;
    for (size_t k = 0; k < std::min(column.levels.size(), kShownLevels); ++k) {
      text += (k > 0 ? ", " : "") + Quote(column.levels[k].name);
    }
    return text + (column.levels.size() > kShownLevels ? ", ..." : "");
  }

  template <typename... Parts>
  void Add(const Word& word, const Parts&... cause) {
    faults_.push_back({word.line, word.column, Concat(cause...)});
  }

  // The advice must fit within the longest message.
  std::string Message() {
    constexpr size_t kLongestFaults = 900;
    std::stable_sort(faults_.begin(), faults_.end(), [](auto& a, auto& b) {
      return std::tie(a.line, a.column) < std::tie(b.line, b.column);
    });
    std::string text = raw_.label_fault ? raw_.label_fault->what() : "";
    const auto add = [&](const auto&... parts) {
      text += Concat(text.empty() ? "" : "\n", parts...);
    };
    size_t shown = 0;
    for (; shown < faults_.size() && text.size() < kLongestFaults; ++shown) {
      const Fault& fault = faults_[shown];
      add(raw_.Where(fault.line),
          fault.column == Word::kLabelColumn
              ? "label"
              : ColumnTitle(raw_.description, fault.column),
          ": ", fault.cause);
    }
    if (shown < faults_.size()) add("and ", faults_.size() - shown, " more");
    if (!unusable_.empty() && !raw_.description.columns.empty()) {
      add(IgnoreAdvice(raw_.description, unusable_, options_));
    }
    const bool unseen = has_unseen_ && !target_.is_training();
    if (has_missing_ || unseen) {
      add("to drop the rows with ", unseen ? "new levels or " : "",
          "missing values, or fill in the column's mean, set option "
          "missing=drop|mean");
    }
    return text;
  }

  const RawData& raw_;
  const OptionValues& options_;
  Target target_;
  std::map<int32_t, WordTally> tallies_;
  std::vector<Fault> faults_;
  std::set<int32_t> unusable_;
  bool has_missing_ = false;
  bool has_unseen_ = false;
};

// As in 7, <0.1 and 63 kg, but not in the range 10-19.
bool IsMeasurement(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of("<>=~ "), text.size()));
  const size_t end =
      std::min(text.find_first_not_of("0123456789+-.,"), text.size());
  return LooksNumeric(text) || LooksNumeric(text.substr(0, end));
}

// Levels that are all plain numbers were asked for, so they raise no doubt.
std::string DoubtAboutNumbers(const std::vector<Level>& levels) {
  constexpr size_t kManyNumbers = 6;
  const size_t numbers =
      std::count_if(levels.begin(), levels.end(),
                    [](const Level& it) { return IsMeasurement(it.name); });
  const auto word =
      std::find_if(levels.begin(), levels.end(),
                   [](const Level& it) { return !LooksNumeric(it.name); });
  if (numbers < kManyNumbers || 2 * numbers <= levels.size() ||
      word == levels.end()) {
    return "";
  }
  return Concat("it seems to hold numbers, but text such as ",
                Quote(word->name), " makes it ", levels.size(),
                " levels; for one feature, write plain numbers, or NA");
}

std::string DoubtAboutLevels(const Column& column) {
  constexpr int64_t kCommon = 10;  // Rows a level, beside which one is odd.
  std::map<std::string, const Level*> bare;
  for (const Level& level : column.levels) {
    const auto [other, is_new] = bare.emplace(BareText(level.name), &level);
    if (is_new) continue;
    return Concat(Quote(other->second->name), " and ", Quote(level.name),
                  " count as different levels");
  }
  for (const Level& level : column.levels) {
    if (level.count == 1 &&
        column.count > kCommon * static_cast<int64_t>(column.levels.size())) {
      return Concat("the level ", Quote(level.name), " occurs only once");
    }
  }
  return "";
}

}  // namespace

std::vector<std::string> LevelWarnings(const Description& description) {
  std::vector<std::string> warnings;
  for (size_t k = 0; k < description.columns.size(); ++k) {
    std::string doubt = DoubtAboutNumbers(description.columns[k].levels);
    if (doubt.empty()) doubt = DoubtAboutLevels(description.columns[k]);
    if (doubt.empty()) continue;
    warnings.push_back(
        Concat(ColumnTitle(description, static_cast<int64_t>(k)), ": ", doubt));
  }
  return warnings;
}

void CheckColumns(const RawData& raw, const OptionValues& options,
                  Target target) {
  ColumnChecker(raw, options, target).Check();
}

void CheckPooledColumns(const Description& pooled,
                        const OptionValues& options) {
  std::string faults;
  std::set<int32_t> unusable;
  for (size_t k = 0; k < pooled.columns.size(); ++k) {
    const Column& column = pooled.columns[k];
    const auto distinct = static_cast<int64_t>(column.levels.size());
    if (column.count > 0 && !IsFreeText(distinct, column.count)) continue;
    unusable.insert(static_cast<int32_t>(k));
    faults += Concat("over all sites, ",
                     ColumnTitle(pooled, static_cast<int64_t>(k)), ": ",
                     column.count == 0 ? "every value is missing"
                                       : WhyFreeText(distinct, column.count),
                     "\n");
  }
  if (unusable.empty()) return;
  Fail(Status::kFormat, faults, IgnoreAdvice(pooled, unusable, options));
}

bool IsUnseenLevel(const Word& word, const Description& known) {
  if (word.kind == WordKind::kMissing || known.columns.empty()) return false;
  const std::vector<Level>& levels = known.columns[word.column].levels;
  return !levels.empty() &&
         std::none_of(levels.begin(), levels.end(), [&](const Level& level) {
           return level.name == word.text;
         });
}

}  // namespace proxmesh::internal
