#include "plugins/files/graphs/graph_file.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "plugins/files/graphs/graph_evidence.h"
#include "plugins/files/graphs/graph_layout.h"
#include "plugins/files/graphs/label_index.h"
#include "plugins/files/text/dialect.h"
#include "plugins/files/text/fields.h"
#include "plugins/files/text/lines.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

// Such as 01/02/2024, whose order no sorting of text would find.
bool IsDateWithYearLast(std::string_view text) {
  for (int part = 0; part < 2; ++part) {
    const size_t size = text.find_first_not_of("0123456789");
    if (size < 1 || size > 2 || text.find_first_of("/.-") != size) return false;
    text.remove_prefix(size + 1);
  }
  return text.size() >= 2 && IsDigit(text[0]) && IsDigit(text[1]);
}

// NetworkX ends each line of an edge list with a dictionary.
bool IsAttributes(std::string_view label) {
  return label == "{}" || StartsWith(label, "{'");
}

// As in "Room #B", unlike "Room #1".
bool MayEndInComment(std::string_view label) {
  const size_t at = label.find(" #");
  return at != label.npos && at + 2 < label.size() && !IsDigit(label[at + 2]);
}

class LinkCollector {
 public:
  LinkCollector(const GraphLayout& layout, bool directed)
      : layout_(layout),
        from_one_(layout.basis == GraphLayout::Basis::kOneSimulator),
        directed_(directed),
        marks_(layout.delimiter) {}

  void AddLine(std::string_view text) {
    line_ = GraphLineContent(text);
    if (line_.empty()) return;
    const Fields& fields = splitter_.Split(line_, layout_.delimiter);
    if (from_one_ && IsMessageEvent(fields)) return;
    if (from_one_ && (fields.size() < 2 || fields[1] != "CONN")) FailLine();
    if (static_cast<int64_t>(links_.size() + events_.size()) >= kMaxLinks) {
      Fail(Status::kTooLarge, "the file has more than the limit of ", kMaxLinks,
           " links");
    }
    const GraphColumns& columns = layout_.columns;
    const std::string_view stamp =
        columns.round ? Field(fields, *columns.round) : "0";
    const std::string_view from = Field(fields, columns.from);
    const std::string_view to = Field(fields, columns.to);
    const FileLink link = {AddRound(stamp), AddAgent(from), AddAgent(to)};
    if (columns.coarse_time) CheckCoarseTime(link.round, fields);
    if (columns.state) {
      AddEvent(link, fields);
    } else if (from == "CONN" && fields.size() > 4 && IsLinkState(fields[4])) {
      Fail(Status::kFormat,
           "this is an event of the ONE simulator, unlike the lines above it");
    } else {
      links_.push_back(link);
    }
  }

  GraphFile Finish(const TextFile& file) {
    if (links_.empty() && events_.empty()) {
      file.FailAt(0, Status::kFormat, "the file has no links");
    }
    RefuseDoubtfulReading(file, layout_, links_, rounds_, agents_);
    // Read as whole or as fractions, stamps like 1.234 have the same order.
    const std::vector<int32_t> rounds = rounds_.Ranks(
        marks_.mark() == DecimalMark::kComma ? DecimalMark::kComma
                                             : DecimalMark::kPoint);
    const std::vector<int32_t> agents = agents_.Ranks(DecimalMark::kPlainPoint);
    const auto rank = [&](FileLink& link) {
      link = {rounds[link.round], agents[link.from], agents[link.to]};
    };
    for (FileLink& link : links_) rank(link);
    for (LinkEvent& event : events_) rank(event.link);
    const int32_t num_rounds =
        *std::max_element(rounds.begin(), rounds.end()) + 1;
    GraphFile graph;
    graph.num_agents = *std::max_element(agents.begin(), agents.end()) + 1;
    graph.links = file.At(0, [&] {
      return layout_.columns.state ? ReplayEvents(OrientedEvents(), num_rounds)
                                   : GroupByRound(links_, num_rounds);
    });
    graph.labels = LabelsInOrder(agents, graph.num_agents);
    graph.reading = layout_.Describe() + NoteOnSpellings(agents_);
    return graph;
  }

 private:
  [[noreturn]] void FailLine() const {
    const GraphColumns& columns = layout_.columns;
    Fail(Status::kFormat, "expected ",
         from_one_       ? "a time, CONN, two hosts and up or down"
         : columns.state ? "a round, two agents and up or down"
         : columns.round ? "a round and two agents"
                         : "two agents",
         ", but found ", Quote(Trim(line_)),
         links_.empty() && layout_.basis == GraphLayout::Basis::kPosition
             ? kNameTheColumns
             : "");
  }

  std::string_view Field(const Fields& fields, size_t column) const {
    if (column >= fields.size() || fields[column].empty() ||
        !splitter_.well_quoted() || IsAttributes(fields[column])) {
      FailLine();
    }
    if (MayEndInComment(fields[column]) && line_.find('"') == line_.npos) {
      Fail(Status::kFormat, Quote(fields[column]),
           " may end in a comment; put a label in quotes, or a space after "
           "a comment's #");
    }
    return fields[column];
  }

  void CheckCoarseTime(int32_t round, const Fields& fields) {
    const size_t column = layout_.columns.coarse_time.value_or(0);
    const std::string_view time = column < fields.size() ? fields[column] : "";
    if (static_cast<size_t>(round) == coarse_times_.size())
      coarse_times_.emplace_back(time);
    if (coarse_times_[round] != time) {
      Fail(Status::kFormat, "the round ", Quote(rounds_.label(round)),
           " comes with both ", Quote(coarse_times_[round]), " and ",
           Quote(time), " in ", layout_.Column(column),
           ", so it is not the whole time", kNameTheColumns);
    }
  }

  void AddEvent(const FileLink& link, const Fields& fields) {
    const size_t column = layout_.columns.state.value_or(0);
    const std::string_view state = Field(fields, column);
    if (!IsLinkState(state)) FailLine();
    const bool has_interface = from_one_ && column + 1 < fields.size();
    events_.push_back({link,
                       interfaces_.Add(has_interface ? fields[column + 1] : ""),
                       EqualIgnoringCase(state, "up")});
  }

  // A two-way link may go down with its agents in the other order. Those of the
  // ONE simulator are two-way in a directed graph too.
  std::deque<LinkEvent> OrientedEvents() {
    for (LinkEvent& event : events_) {
      FileLink& link = event.link;
      if (!directed_ && link.from > link.to) std::swap(link.from, link.to);
    }
    if (!directed_ || !from_one_) return std::move(events_);
    std::deque<LinkEvent> both;
    for (LinkEvent event : events_) {
      both.push_back(event);
      std::swap(event.link.from, event.link.to);
      both.push_back(event);
    }
    return both;
  }

  // Of labels that mean the same agent, such as 7 and 07, the first stands.
  std::string LabelsInOrder(const std::vector<int32_t>& ranks,
                            int32_t count) const {
    std::vector<std::string_view> labels(count);
    for (auto k = static_cast<int32_t>(ranks.size()); k-- > 0;) {
      labels[ranks[k]] = agents_.label(k);
    }
    std::string lines;
    for (const std::string_view label : labels) lines += ToUtf8(label) + "\n";
    return lines;
  }

  int32_t AddRound(std::string_view stamp) {
    const size_t known = rounds_.size();
    const int32_t round = rounds_.Add(stamp);
    if (rounds_.size() == known) return round;
    marks_.See(stamp);
    if (IsMissing(stamp) || (layout_.numeric_rounds && !LooksNumeric(stamp))) {
      Fail(Status::kFormat, "round: ", WhyNotAValue(stamp, marks_.mark()));
    }
    if (!layout_.numeric_rounds && LooksNumeric(stamp)) {
      Fail(Status::kFormat, "the round ", Quote(stamp),
           " is a number, but most others are text");
    }
    if (!layout_.numeric_rounds && IsDateWithYearLast(stamp)) {
      Fail(Status::kFormat, "the date ", Quote(stamp),
           " is ambiguous; write it with the year first");
    }
    return round;
  }

  int32_t AddAgent(std::string_view label) {
    const size_t known = agents_.size();
    const int32_t agent = agents_.Add(label);
    if (agents_.size() == known) return agent;
    if (IsMissing(label)) {
      Fail(Status::kFormat, "agent: ", Quote(label), " is a missing value");
    }
    if (label.find('\0') != label.npos) {
      Fail(Status::kFormat, "agent: ", Quote(label), " has a null character");
    }
    if (IsOneOf(label, {"->", "<-", "<->", "--", "=>"})) {
      Fail(Status::kFormat, "agent: ", Quote(label), " is an arrow",
           kNameTheColumns);
    }
    return agent;
  }

  const GraphLayout& layout_;
  bool from_one_;
  bool directed_;
  std::string_view line_;
  DecimalMarkFinder marks_;
  FieldSplitter splitter_;
  LabelIndex rounds_{"rounds", kMaxPeriod};
  LabelIndex agents_{"agents", kMaxAgents};
  LabelIndex interfaces_{"interfaces", kMaxAgents};
  std::vector<std::string> coarse_times_;  // By round.
  std::deque<FileLink> links_;
  std::deque<LinkEvent> events_;
};

}  // namespace

GraphFile ReadGraphFile(const std::string& path, std::string_view columns,
                        bool directed) {
  const ColumnChoice choice(columns);
  TextFile file(path, "auto", false);
  const GraphLayout layout = FindGraphLayout(file, file.Sample(), choice);
  file.SkipTo(layout.first_line - 1);
  LinkCollector collector(layout, directed);
  Chunk chunk;
  int64_t lines = file.skipped_lines();
  while (file.At(lines + 1, [&] { return file.Next(chunk); })) {
    LineCursor cursor(chunk.text);
    for (std::string_view line; cursor.Next(line);) {
      file.At(lines + cursor.number(), [&] { collector.AddLine(line); });
    }
    lines += cursor.passed();
  }
  return collector.Finish(file);
}

}  // namespace proxmesh::internal
