#include "support/spread/assembly.h"

#include <algorithm>
#include <utility>

namespace proxmesh::internal::spread {

Assembly::Partial& Assembly::PartialOf(double now, const Piece& piece) {
  const auto found = partials_.find(piece.name);
  if (found != partials_.end()) return found->second;
  if (partials_.size() >= most_items_) {
    partials_.erase(std::min_element(
        partials_.begin(), partials_.end(), [](const auto& a, const auto& b) {
          return a.second.grown_at < b.second.grown_at;
        }));
  }
  Partial& partial = partials_[piece.name];
  partial.label = piece.label;
  partial.headway = {kAnyAgent, piece.size, 0, now};
  partial.grown_at = now;
  return partial;
}

Assembly::Gain Assembly::Add(double now, const Piece& piece) {
  if (piece.whole()) {
    partials_.erase(piece.name);
    if (piece.item) return {true, piece.item};
    return {true, std::make_shared<Item>(Item{std::string(piece.label),
                                              std::string(piece.bytes),
                                              piece.name, nullptr})};
  }
  Partial& partial = PartialOf(now, piece);
  Headway& headway = partial.headway;
  Gain gain;
  if (piece.size != headway.size) return gain;
  const Range range = {piece.offset,
                       piece.offset + static_cast<int64_t>(piece.bytes.size())};
  for (Range gap; !(gap = partial.held.FirstGap(range)).empty();) {
    partial.chunks.emplace(
        gap.begin, piece.bytes.substr(gap.begin - range.begin, gap.size()));
    partial.held.Add(gap);
    partial.grown_at = now;
    headway.held += gap.size();
    gain.news = true;
  }
  if (headway.held < headway.size) return gain;

  std::string bytes;
  bytes.reserve(headway.size);
  for (const auto& [offset, chunk] : partial.chunks) bytes += chunk;
  auto item = Item::Make(std::move(partial.label), std::move(bytes));
  partials_.erase(piece.name);
  if (item->name == piece.name) gain.item = std::move(item);
  return gain;
}

void Assembly::NoteSender(double now, uint64_t name, Party sender,
                          double patience) {
  const auto found = partials_.find(name);
  if (found == partials_.end()) return;
  Partial& partial = found->second;
  if (partial.source == Party() || partial.source == sender ||
      now - partial.served_at >= patience) {
    partial.source = sender;
    partial.headway.agent = sender.agent;
    partial.served_at = now;
  }
}

Ask Assembly::AskOf(uint64_t name, Party neighbor, size_t most_gaps) const {
  Ask ask;
  ask.name = name;
  const auto found = partials_.find(name);
  if (found == partials_.end() || !(found->second.source == neighbor)) {
    return ask;
  }
  const Partial& partial = found->second;
  ask.held = partial.headway.held;
  Range rest = {0, partial.headway.size};
  for (Range gap; ask.gaps.size() < most_gaps &&
                  !(gap = partial.held.FirstGap(rest)).empty();
       rest.begin = gap.end) {
    ask.gaps.push_back(gap);
  }
  return ask;
}

std::vector<Headway> Assembly::Headways(double since) const {
  std::vector<Headway> headways;
  for (const auto& [name, partial] : partials_) {
    if (partial.grown_at >= since) headways.push_back(partial.headway);
  }
  return headways;
}

}  // namespace proxmesh::internal::spread
