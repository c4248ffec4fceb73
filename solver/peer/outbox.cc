#include "solver/peer/outbox.h"

#include <algorithm>
#include <iterator>

namespace proxmesh::internal {
namespace {

// All in heartbeats.
constexpr double kOverdueAfter = 3;
constexpr double kForgottenAfter = 16;
constexpr double kLongestBlindInterval = 32;

}  // namespace

Outbox::Outbox(const PeerConfig& config, const Position& position)
    : position_(position),
      agent_(config.agent),
      heartbeat_(config.heartbeat_seconds),
      one_way_links_(config.one_way_links),
      random_(static_cast<int64_t>(config.incarnation), config.agent) {}

void Outbox::Hear(double now, const Message& message) {
  Neighbor& neighbor = neighbors_[message.sender];
  if (neighbor.incarnation != message.incarnation) neighbor = {};
  neighbor.heard_at = now;
  if (message.serial <= neighbor.serial) return;
  neighbor.incarnation = message.incarnation;
  neighbor.serial = message.serial;
  neighbor.stage = message.stage;
  neighbor.hops = message.hops;
  neighbor.held = message.held;
  // What it has not taken by now is lost, or refused. So as not to argue at the
  // speed of the link, a second try waits.
  if (now - neighbor.sent_at < heartbeat_ / 2) return;
  for (const Receipt& receipt : message.receipts) {
    if (receipt.agent == agent_ && receipt.serial >= neighbor.sent_serial) {
      neighbor.sent_stage = {};
    }
  }
}

void Outbox::NoteStage(double now) {
  overdue_ = false;
  NoteProgress(now);
  NoteShare(now);
}

void Outbox::NoteShare(double now) {
  next_blind_ = now;
  blind_interval_ = heartbeat_;
}

void Outbox::Tick(double now) {
  overdue_ = overdue_ || now - progress_at_ >= kOverdueAfter * heartbeat_;
  for (auto at = neighbors_.begin(); at != neighbors_.end();) {
    const bool gone = now - at->second.heard_at > kForgottenAfter * heartbeat_;
    at = gone ? neighbors_.erase(at) : std::next(at);
  }
}

std::optional<int32_t> Outbox::Take(double now, Message& message) {
  for (auto& [agent, neighbor] : neighbors_) {
    if (!Fill(neighbor, message) && neighbor.greeted) continue;
    Seal(agent, message);
    neighbor.greeted = true;
    // In a pass, nobody is informed.
    if (position_.stage().ended || !(neighbor.sent_stage == message.stage) ||
        message.stage.epoch.counter == 0) {
      neighbor.sent = position_.informed;
    }
    neighbor.sent_stage = message.stage;
    neighbor.sent_serial = serial_;
    neighbor.sent_at = now;
    for (const BlockShare& part : message.shares) neighbor.sent.Add(part.block);
    return agent;
  }
  if (now < next_heartbeat_) return std::nullopt;
  next_heartbeat_ = now + heartbeat_;
  if (one_way_links_ && overdue_ && now >= next_blind_) {
    FillBlindly(message);
    // At random, so as not to keep missing a link that comes and goes.
    next_blind_ = now + blind_interval_ * (0.5 + random_.Uniform());
    blind_interval_ =
        std::min(2 * blind_interval_, kLongestBlindInterval * heartbeat_);
  }
  Seal(kAnyAgent, message);
  return kAnyAgent;
}

void Outbox::Address(int32_t agent, Message& message) {
  const auto found = neighbors_.find(agent);
  if (found == neighbors_.end()) {
    FillBlindly(message);
  } else {
    found->second.sent_stage = {};
    Fill(found->second, message);
  }
  Seal(agent, message);
}

bool Outbox::Fill(const Neighbor& neighbor, Message& message) const {
  const Stage& stage = position_.stage();
  if (stage.epoch.counter == 0) return false;
  if (!stage.ended && (neighbor.stage.ended || stage < neighbor.stage)) {
    return false;
  }
  const bool level = neighbor.stage == stage;
  const bool sent = neighbor.sent_stage == stage;
  if (!level && !sent) message.announcement = position_.announcement;
  AgentSet known = position_.delivered;
  if (level) known.Add(neighbor.held);
  if (sent) known.Add(neighbor.sent);
  if (overdue_ || neighbor.hops < position_.hops) AddShares(known, message);
  return message.announcement || !message.shares.empty() ||
         !known.Covers(position_.informed);
}

void Outbox::FillBlindly(Message& message) const {
  if (position_.stage().epoch.counter == 0) return;
  message.announcement = position_.announcement;
  AddShares(position_.delivered, message);
}

void Outbox::AddShares(const AgentSet& known, Message& message) const {
  if (known.Covers(position_.holdings.agents())) return;
  for (const auto& [first, part] : position_.holdings.parts()) {
    if (!known.Covers(part.block)) message.shares.push_back(part);
  }
}

void Outbox::Seal(int32_t agent, Message& message) {
  message.serial = ++serial_;
  message.stage = position_.stage();
  message.hops = position_.hops;
  message.held = position_.held();
  message.delivered = position_.delivered;
  for (const auto& [id, neighbor] : neighbors_) {
    if (agent == id || agent == kAnyAgent) {
      message.receipts.push_back({id, neighbor.serial});
    }
  }
}

}  // namespace proxmesh::internal
