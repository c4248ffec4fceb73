#include "solver/peer/passes/outbox.h"

#include <utility>

namespace proxmesh::internal {
namespace {

// Statuses without a word of progress. Fewer could just have been lost.
constexpr double kOverdueAfter = 3;

}  // namespace

const Bearing& Outbox::Hear(spread::Party neighbor, Bearing bearing) {
  const auto [known, is_new] = bearings_.try_emplace(neighbor);
  if (!is_new && known->second.stage == bearing.stage) {
    bearing.held.Add(known->second.held);
    bearing.delivered.Add(known->second.delivered);
  }
  return known->second = std::move(bearing);
}

void Outbox::NoteStage(Wire::Item item) {
  overdue_ = false;
  announcement_ = std::move(item);
}

bool Outbox::Tick(double since_progress, double rhythm) {
  return since_progress >= kOverdueAfter * rhythm &&
         !std::exchange(overdue_, true);
}

void Outbox::List(const spread::Audience& audience, spread::Items& items) {
  using Kind = spread::Audience::Kind;
  if (audience.kind == Kind::kStranger) return ListFacts(items);
  const auto found = bearings_.find(audience.party);
  if (found == bearings_.end()) {
    const bool blindly = audience.kind == Kind::kUnheard
                             ? config_.one_way_links && overdue_
                             : audience.kind == Kind::kContact;
    if (!blindly) return;
    ListAnnouncement(items);
    ListShares(nullptr, items);
    return ListFacts(items);
  }
  const Bearing& theirs = found->second;
  const Stage& stage = position_.stage();
  if (!stage.ended && (theirs.stage.ended || stage < theirs.stage)) return;
  const bool level = theirs.stage == stage;
  if (!level) ListAnnouncement(items);
  // Shares are of no use ahead of their announcement, but a contact may not
  // last until the neighbor has said that it has that.
  if ((level || audience.kind == Kind::kContact) &&
      (overdue_ || theirs.hops < position_.hops)) {
    ListShares(level ? &theirs.held : nullptr, items);
  }
}

// A peer that differs gets no further than a roll call. One that has finished
// may be of an earlier run, with which nobody need agree.
void Outbox::ListFacts(spread::Items& items) {
  const std::optional<Outcome>& outcome = position_.announcement->outcome;
  if (outcome ? outcome->ending.status != Status::kMismatch
              : position_.stage().pass != kRollCall) {
    return;
  }
  if (!facts_) facts_ = Wire::Pack(*config_.team);
  items.push_back(facts_);
}

void Outbox::ListAnnouncement(spread::Items& items) {
  if (position_.stage().epoch.counter == 0) return;
  if (!announcement_) announcement_ = wire_.Pack(position_.announcement);
  items.push_back(announcement_);
}

void Outbox::ListShares(const AgentSet* held, spread::Items& items) {
  AgentSet known = position_.delivered;
  if (held != nullptr) known.Add(*held);
  if (known.Covers(position_.holdings.agents())) return;
  for (const auto& [first, part] : position_.holdings.parts()) {
    if (known.Covers(part.block)) continue;
    if (!part.item) part.item = wire_.Pack(position_.stage(), part);
    items.push_back(part.item);
  }
}

}  // namespace proxmesh::internal
