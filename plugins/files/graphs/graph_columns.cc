#include "plugins/files/graphs/graph_columns.h"

#include <algorithm>
#include <utility>

#include "plugins/files/text/fields.h"

namespace proxmesh::internal {
namespace {

using Words = std::initializer_list<std::string_view>;
using ColumnList = std::vector<size_t>;
using ColumnPair = std::pair<size_t, size_t>;

// "FromNode_1" has the words "from", "node" and "1".
std::vector<std::string> WordsOfName(std::string_view name) {
  std::vector<std::string> words;
  char last = ' ';
  for (const char c : name) {
    const bool upper = c >= 'A' && c <= 'Z';
    if (IsDigit(c) || IsAsciiLetter(c)) {
      const bool goes_on = IsDigit(c)
                               ? IsDigit(last)
                               : IsAsciiLetter(last) && !(upper && last >= 'a');
      if (!goes_on) words.emplace_back();
      words.back() += upper ? static_cast<char>(c - 'A' + 'a') : c;
    }
    last = c;
  }
  return words;
}

bool HasWord(std::string_view name, Words wanted) {
  const std::vector<std::string> words = WordsOfName(name);
  return std::any_of(words.begin(), words.end(),
                     [&](const auto& word) { return IsOneOf(word, wanted); });
}

bool NamesAQuantity(std::string_view name) {
  return HasWord(name, {"w", "weight", "value", "cost", "distance", "count",
                        "p", "prob", "probability", "rssi", "duration", "delay",
                        "latency", "length", "capacity"});
}

bool NamesAStamp(std::string_view name) {
  return !NamesAQuantity(name) && !HasWord(name, {"end", "stop"}) &&
         HasWord(name, {"round", "t", "ts", "time", "timestamp", "unixts",
                        "stamp", "step", "timestep", "date", "datetime", "slot",
                        "epoch", "second", "seconds", "frame", "tick",
                        "iteration", "snapshot"});
}

bool NamesALongUnit(std::string_view name) {
  return IsOneOf(name, {"minute", "hour", "day", "week", "month", "year"});
}

bool IsAgentWord(std::string_view word) {
  return IsOneOf(word, {"id", "agent", "node", "nodeid", "vertex", "host",
                        "user", "person", "robot", "device", "peer", "name"});
}

// A name such as "source_id" or "id1", as one end of a link.
struct LinkEnd {
  explicit LinkEnd(std::string_view name) {
    for (const std::string& word : WordsOfName(name)) {
      if (side == 0 && IsOneOf(word, {"source", "src", "from", "sender", "tx",
                                      "caller", "1", "a", "i", "u"})) {
        side = -1;
      } else if (side == 0 &&
                 IsOneOf(word, {"target", "dst", "dest", "destination", "to",
                                "receiver", "recipient", "rx", "callee", "2",
                                "b", "j", "v"})) {
        side = 1;
      } else if (IsAgentWord(word)) {
        has_agent_word = true;
      } else {
        is_plain = false;
      }
    }
  }

  bool names_an_agent() const {
    return is_plain && (side != 0 || has_agent_word);
  }

  int side = 0;  // -1 sends, and 1 receives.
  bool has_agent_word = false;
  bool is_plain = true;  // Unlike "class1" and "source_port".
};

template <typename Test>
ColumnList ColumnsWhere(const Fields& names, const Test& test) {
  ColumnList columns;
  for (size_t k = 0; k < names.size(); ++k) {
    if (test(names[k])) columns.push_back(k);
  }
  return columns;
}

ColumnList ColumnsOfSide(const Fields& names, int side) {
  return ColumnsWhere(names, [&](std::string_view name) {
    const LinkEnd end(name);
    return end.names_an_agent() && end.side == side;
  });
}

std::string NamesOf(const Fields& names, const ColumnList& columns) {
  constexpr size_t kMostNamed = 8;
  std::string text;
  for (size_t k = 0; k < std::min(columns.size(), kMostNamed); ++k) {
    text += Concat(k > 0 ? ", " : "", Quote(names[columns[k]]));
  }
  return columns.size() > kMostNamed ? text + ", ..." : text;
}

// `usual` is where "round agent agent" has its first agent.
ColumnPair FindAgents(const Fields& names, size_t usual) {
  const ColumnList senders = ColumnsOfSide(names, -1);
  const ColumnList receivers = ColumnsOfSide(names, 1);
  if (senders.size() == 1 && receivers.size() == 1) {
    return {senders[0], receivers[0]};
  }
  const ColumnList agents = ColumnsWhere(
      names, [](auto name) { return LinkEnd(name).names_an_agent(); });
  if (agents.size() == 2) return {agents[0], agents[1]};
  // The names do not decide, but may bear out the usual order.
  const auto fits = [&](size_t k, int wrong_side) {
    return k < names.size() && !NamesATime(names[k]) &&
           !NamesAQuantity(names[k]) && LinkEnd(names[k]).side != wrong_side &&
           (agents.size() < 2 || LinkEnd(names[k]).names_an_agent());
  };
  const bool has_rival = agents.size() == 1 && agents[0] > usual + 1;
  const bool has_two_links = senders.size() > 1 && receivers.size() > 1;
  if (!fits(usual, 1) || !fits(usual + 1, -1) || has_rival ||
      (has_two_links && senders[0] < usual)) {
    Fail(Status::kFormat, "cannot tell which two of ",
         NamesOf(names, ColumnsWhere(names, [](auto) { return true; })),
         " are the agents", kNameTheColumns);
  }
  return {usual, usual + 1};
}

}  // namespace

bool NamesATime(std::string_view name) {
  return NamesAStamp(name) || NamesALongUnit(name);
}

bool NamesALink(const Fields& names) {
  return !ColumnsOfSide(names, -1).empty() && !ColumnsOfSide(names, 1).empty();
}

GraphColumns ColumnsByHeader(const Fields& names) {
  // An index column has no name, or the one that pandas gives it.
  const size_t first =
      names.size() > 3 && (names[0].empty() || names[0] == "Unnamed: 0") ? 1
                                                                         : 0;
  const auto [from, to] = FindAgents(names, first + 1);
  const ColumnList stamps = ColumnsWhere(names, NamesAStamp);
  const ColumnList units = ColumnsWhere(names, NamesALongUnit);
  const ColumnList& times = stamps.empty() ? units : stamps;
  const bool usual_order =
      std::min(from, to) == first + 1 && std::max(from, to) == first + 2;
  if (usual_order && (times.empty() ? !NamesAQuantity(names[first])
                                    : NamesATime(names[first]))) {
    return {first, from, to};
  }
  if (times.empty()) {
    Fail(Status::kFormat, "the agents are ", NamesOf(names, {from, to}),
         ", but no column is named as a round or a time", kNameTheColumns);
  }
  if (times.size() > 1) {
    Fail(Status::kFormat, "cannot tell which of ", NamesOf(names, times),
         " is the round", kNameTheColumns);
  }
  GraphColumns columns = {times[0], from, to};
  if (!stamps.empty() && !units.empty()) columns.coarse_time = units[0];
  return columns;
}

ColumnChoice::ColumnChoice(std::string_view list) : text_(Trim(list)) {
  if (text_.empty()) return;
  FieldSplitter splitter;
  const Fields& fields = splitter.Split(text_, ',');
  entries_.assign(fields.begin(), fields.end());
  Require(size() >= 2 && size() <= 4 &&
              std::count(fields.begin(), fields.end(), "") == 0 &&
              std::count(fields.begin(), fields.end(), "0") == 0,
          "the graph's columns are ", Quote(text_),
          ", but must be agent,agent or round,agent,agent or "
          "round,agent,agent,state, each a name or a number from 1");
}

bool ColumnChoice::has_names() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const auto& entry) {
    int32_t number = 0;
    return !ParseNumber(entry, number) || number < 1;
  });
}

std::optional<GraphColumns> ColumnChoice::Find(const Fields& names) const {
  ColumnList found;
  for (const std::string& entry : entries_) {
    int32_t number = 0;
    const ColumnList matches =
        ParseNumber(entry, number) && number >= 1
            ? ColumnList{static_cast<size_t>(number - 1)}
            : ColumnsWhere(names, [&](std::string_view name) {
                return EqualIgnoringCase(ToUtf8(name), entry);
              });
    if (matches.empty()) return std::nullopt;
    Require(matches.size() == 1, "several columns are named ", Quote(entry),
            "; give their numbers");
    Require(std::count(found.begin(), found.end(), matches[0]) == 0,
            "the graph's columns are ", Quote(text_), ", which names column ",
            matches[0] + 1, " twice");
    found.push_back(matches[0]);
  }
  if (size() == 2) return GraphColumns{std::nullopt, found[0], found[1]};
  GraphColumns columns = {found[0], found[1], found[2]};
  if (size() == 4) columns.state = found[3];
  return columns;
}

}  // namespace proxmesh::internal
