#include "plugins/files/graphs/graph_evidence.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

namespace proxmesh::internal {
namespace {

using LabelSet = std::unordered_set<std::string_view>;

LabelSet LabelsIn(const std::deque<FileLink>& links, int32_t FileLink::*column,
                  const LabelIndex& index) {
  std::vector<bool> seen(index.size());
  LabelSet labels;
  for (const FileLink& link : links) {
    if (!seen[link.*column]) labels.insert(index.label(link.*column));
    seen[link.*column] = true;
  }
  return labels;
}

// The share of the labels in either set that are in both.
double Overlap(const LabelSet& a, const LabelSet& b) {
  const auto both = static_cast<size_t>(std::count_if(
      a.begin(), a.end(), [&](auto label) { return b.count(label) > 0; }));
  return static_cast<double>(both) /
         static_cast<double>(a.size() + b.size() - both);
}

bool HasFractions(const LabelSet& labels) {
  return std::any_of(labels.begin(), labels.end(), [](std::string_view label) {
    double value = 0;
    return (ParseValue(label, DecimalMark::kPlainPoint, value) ||
            ParseValue(label, DecimalMark::kComma, value)) &&
           value != std::floor(value);
  });
}

// The first two columns are alike and never equal, and the third is unlike
// them.
bool StartsWithTwoAgents(const std::deque<FileLink>& links,
                         const LabelIndex& rounds, const LabelIndex& agents,
                         const LabelSet& senders, const LabelSet& receivers) {
  const double alike =
      Overlap(LabelsIn(links, &FileLink::round, rounds), senders);
  return alike >= 0.5 && alike > 2 * Overlap(senders, receivers) &&
         std::none_of(links.begin(), links.end(), [&](const FileLink& link) {
           return rounds.label(link.round) == agents.label(link.from);
         });
}

}  // namespace

void RefuseDoubtfulReading(const TextFile& file, const GraphLayout& layout,
                           const std::deque<FileLink>& links,
                           const LabelIndex& rounds, const LabelIndex& agents) {
  using Basis = GraphLayout::Basis;
  if (links.empty()) return;
  const GraphColumns& columns = layout.columns;
  const LabelSet senders = LabelsIn(links, &FileLink::from, agents);
  const LabelSet receivers = LabelsIn(links, &FileLink::to, agents);
  for (const auto& [line, fields] : layout.doubtful_headings) {
    for (const size_t column : {columns.from, columns.to}) {
      if (column < fields.size() && !NamesATime(fields[0]) &&
          senders.count(fields[column]) + receivers.count(fields[column]) > 0) {
        file.FailAt(
            line, Status::kFormat,
            "this is no link, but no header either: ", Quote(fields[column]),
            " is an agent below; mend the line, or put a # before it");
      }
    }
  }
  if (layout.basis != Basis::kPosition && layout.basis != Basis::kOtherNames)
    return;
  const std::string from = layout.Column(columns.from);
  const std::string to = layout.Column(columns.to);
  if (HasFractions(senders) != HasFractions(receivers)) {
    file.FailAt(0, Status::kFormat, HasFractions(senders) ? from : to,
                " has fractions, so it looks like weights or times, not agents",
                kNameTheColumns);
  }
  if (StartsWithTwoAgents(links, rounds, agents, senders, receivers)) {
    file.FailAt(0, Status::kFormat, "the agents seem to be in ",
                layout.Column(columns.round.value_or(0)), " and ", from,
                ", with weights or times in ", to, kNameTheColumns);
  }
  const size_t used = std::max(columns.from, columns.to) + 1;
  if (layout.names.size() > used && Overlap(senders, receivers) == 0) {
    file.FailAt(0, Status::kFormat, from, " and ", to,
                " share no label, so they may not be the agents",
                kNameTheColumns);
  }
}

std::string NoteOnSpellings(const LabelIndex& agents) {
  std::unordered_map<std::string, std::string_view> first_spellings;
  for (int32_t k = 0; k < static_cast<int32_t>(agents.size()); ++k) {
    const std::string_view label = agents.label(k);
    // Points matter in numbers and addresses.
    if (LooksNumeric(label) ||
        std::none_of(label.begin(), label.end(), IsAsciiLetter))
      continue;
    const auto [first, is_new] =
        first_spellings.emplace(BareText(label), label);
    if (!is_new) {
      return Concat("; ", Quote(first->second), " and ", Quote(label),
                    " count as different agents");
    }
  }
  return "";
}

}  // namespace proxmesh::internal
