// What a spreader hears, and how time passes for it. sending.cc has the rest.
#include "support/spread/spreader.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "support/text.h"

namespace proxmesh::internal::spread {
namespace {

// Between heartbeats. A round trip includes the time that they take on a link
// and in its queue, so they take no more than a quarter of any, jitter and all.
constexpr double kRoundTripsApart = 7;
// The same where half are lost, since it is heartbeats that find a link that
// comes and goes. If they are lost to a full queue, this still lets it drain.
constexpr double kLeastRoundTripsApart = 0.25;
// In heartbeats: the wait for a message that an answer can ride on.
constexpr double kAnswerDelay = 0.25;
// In heartbeats, between reviews of all neighbors, who may be a thousand: so
// much for each, up to the second.
constexpr double kReviewByNeighbor = 0.125;
constexpr double kLongestReview = 4;
// In the intervals between heartbeats: when a transfer has stalled, and when a
// neighbor has gone.
constexpr double kStalledAfter = 3;
constexpr double kForgottenAfter = 16;
// In heartbeats: a transfer or a round trip that a user would wonder about.
constexpr double kSlowAfter = 5;
constexpr size_t kMostDelaysNamed = 3;
constexpr size_t kMostRefusedItems = 16;
// A cargo wants up to two items for each agent at once, and these beside.
constexpr size_t kSpareItems = 16;

// Stamps wrap around.
double SecondsBetween(uint32_t earlier, uint32_t later) {
  return std::max(static_cast<int32_t>(later - earlier), 0) / 1000.0;
}

std::string Kilobytes(double bytes) {
  return Concat(std::round(bytes / 100) / 10);
}

}  // namespace

Spreader::Spreader(const Config& config, Cargo& cargo)
    : config_(config),
      limit_(config.message_bytes > 0 ? config.message_bytes
                                      : kUsualMessageBytes),
      cargo_(cargo),
      assembly_(2 * static_cast<size_t>(config.num_agents) + kSpareItems),
      claims_(config.self, config.num_agents),
      interval_(config.shortest_interval),
      rhythm_(config.shortest_interval),
      random_(Hash().Add(config.self.start)),
      blind_pause_(config.heartbeat_seconds) {}

void Spreader::Reach::NoteGap(double gap, double interval) {
  const double kept = all > kForgottenAfter * interval ? 0.5 : 1;
  heard = kept * heard + std::min(gap, interval);
  all = kept * all + gap;
}

double Spreader::Reach::Share(double gap, double interval) const {
  return all + gap > 0 ? (heard + std::min(gap, interval)) / (all + gap) : 1;
}

uint32_t Spreader::StampOf(double seconds) {
  constexpr double kWrapsAfter = 0x1p32 / 1000;
  return static_cast<uint32_t>(
      static_cast<int64_t>(1000 * std::fmod(seconds, kWrapsAfter)));
}

double Spreader::patience() const { return kStalledAfter * rhythm_; }

Spreader::Neighbors::value_type& Spreader::EntryOf(Party party) {
  return *neighbors_
              .try_emplace(party, Pace(limit_, config_.heartbeat_seconds,
                                       config_.timely))
              .first;
}

Spreader::Heard Spreader::Hear(double now, const Message& message) {
  now_ = now;
  if (message.protocol != kProtocol || message.job != config_.job) {
    return Heard::kForeign;
  }
  const bool stranger = message.kin != config_.kin;
  if (!stranger) {
    if (message.sender.agent >= config_.num_agents) return Heard::kDamaged;
    for (const Claim& claim : message.claims) news_ |= claims_.Hear(claim);
    news_ |= claims_.Hear({message.sender});
    if (message.sender.agent == config_.self.agent) return Heard::kForeign;
  }
  Neighbor& neighbor = EntryOf(message.sender).second;
  neighbor.stranger = stranger;
  if (!HearHead(message, neighbor)) return Heard::kDamaged;
  if (message.recipient == config_.self.agent &&
      (message.urgent || !message.pieces.empty())) {
    const double due =
        message.urgent ? now : now + kAnswerDelay * config_.heartbeat_seconds;
    neighbor.answer_at = std::min(neighbor.answer_at.value_or(due), due);
  }
  for (const Piece& piece : message.pieces) HearPiece(message, piece, neighbor);
  return stranger ? Heard::kForeign : Heard::kTeam;
}

// Returns false if it is damaged.
bool Spreader::HearHead(const Message& message, Neighbor& neighbor) {
  if (neighbor.present && message.serial <= neighbor.serial) {
    // The way there is likely to be as the way back.
    if (message.serial < neighbor.serial)
      neighbor.dispatch.pace().NoteOvertaking(now_);
    return true;
  }
  if (neighbor.serial > 0) {
    // By its own clock, on which a queue leaves no gap.
    neighbor.reach.NoteGap(SecondsBetween(neighbor.stamp, message.stamp),
                           neighbor.interval);
  }
  if (message.report) {
    if (!neighbor.stranger &&
        !cargo_.ReadStatus(message.sender, message.report->status)) {
      return false;
    }
    neighbor.interval = static_cast<double>(message.report->interval) / 1000;
  }
  if (!neighbor.present) neighbor.answer_at = now_;  // It may not know of us.
  neighbor.present = true;
  neighbor.sated = false;
  neighbor.heard_at = now_;
  neighbor.serial = message.serial;
  neighbor.stamp = message.stamp;
  // One that has never given a receipt may be unable to hear them.
  if (neighbor.dispatch.pace().measured()) neighbor.probes = 0;
  for (const Receipt& receipt : message.receipts) {
    if (!(receipt.party == config_.self)) continue;
    neighbor.dispatch.Hear(now_, SecondsBetween(receipt.echo, StampOf(now_)),
                           receipt);
  }
  return true;
}

void Spreader::HearPiece(const Message& message, const Piece& piece,
                         Neighbor& neighbor) {
  const auto among = [&](const std::vector<uint64_t>& names) {
    return std::find(names.begin(), names.end(), piece.name) != names.end();
  };
  const bool answered = message.recipient == config_.self.agent;
  if (answered && !among(neighbor.owed)) neighbor.owed.push_back(piece.name);
  if (!cargo_.Wants(piece.label, neighbor.stranger) || among(refused_)) return;
  const Assembly::Gain gain = assembly_.Add(now_, piece);
  if (!gain.item) {
    if (answered) {
      assembly_.NoteSender(now_, piece.name, message.sender, patience());
    }
    if (gain.news) cargo_.NotePiece(message.sender, piece.label);
  } else if (!cargo_.Take(message.sender, gain.item)) {
    if (refused_.size() == kMostRefusedItems) refused_.erase(refused_.begin());
    refused_.push_back(piece.name);
  }
}

double Spreader::ForgottenAfter(const Neighbor& neighbor) const {
  return kForgottenAfter * std::max(interval_, neighbor.interval);
}

void Spreader::Tick(double now) {
  now_ = now;
  if (now < next_review_) return;
  next_review_ = now + config_.heartbeat_seconds *
                           std::min(kReviewByNeighbor *
                                        static_cast<double>(neighbors_.size()),
                                    kLongestReview);
  double apart = 0;
  double slowest = 0;
  for (auto at = neighbors_.begin(); at != neighbors_.end();) {
    auto& [party, neighbor] = *at;
    if (neighbor.present &&
        now - neighbor.heard_at > ForgottenAfter(neighbor)) {
      neighbor.present = false;
      cargo_.Forget(party);
    }
    if (neighbor.present) {
      const double reach =
          neighbor.reach.Share(now - neighbor.heard_at, neighbor.interval);
      const double round_trips =
          std::max((2 * reach - 1) * kRoundTripsApart, kLeastRoundTripsApart);
      apart =
          std::max(apart, round_trips * neighbor.dispatch.pace().round_trip());
      slowest = std::max(slowest, neighbor.interval);
    }
    // A transfer goes on at the next contact.
    const bool kept = neighbor.present || neighbor.dispatch.has_items() ||
                      !neighbor.owed.empty() || party == Party();
    at = kept ? std::next(at) : neighbors_.erase(at);
  }
  const auto within = [this](double seconds, double longest) {
    return std::max(config_.shortest_interval, std::min(seconds, longest));
  };
  interval_ = within(apart, config_.longest_interval);
  rhythm_ = within(std::max(apart, slowest), config_.longest_wait);
  assembly_.DropIf([this](std::string_view label) {
    return !cargo_.Wants(label, false) && !cargo_.Wants(label, true);
  });
}

void Spreader::NoteItem() {
  blind_at_ = 0;
  blind_pause_ = config_.heartbeat_seconds;
  for (auto& [party, neighbor] : neighbors_) neighbor.sated = false;
}

void Spreader::ForgetItems() {
  refused_.clear();
  for (auto& [party, neighbor] : neighbors_) {
    neighbor.dispatch.ForgetItems();
    neighbor.told_at.reset();
    neighbor.probes = 0;
    if (neighbor.present) continue;
    neighbor.dispatch.StartOver();
    neighbor.owed.clear();
  }
}

double Spreader::delivered_at() const {
  double latest = 0;
  for (const auto& [party, neighbor] : neighbors_) {
    latest = std::max(latest, neighbor.dispatch.advanced_at());
  }
  return latest;
}

bool Spreader::delivering() const {
  return std::any_of(neighbors_.begin(), neighbors_.end(), [](const auto& to) {
    return to.second.present && to.second.dispatch.headway();
  });
}

std::string Spreader::DescribeDelays() const {
  const double slow = kSlowAfter * config_.heartbeat_seconds;
  std::vector<std::string> lines;
  const auto add = [&](const char* way, int32_t agent, const auto&... words) {
    lines.push_back(Concat(agent == kAnyAgent
                               ? "a link"
                               : Concat("the link ", way, " agent ", agent),
                           " is slow: ", words...));
  };
  const auto add_transfer = [&](const char* way, int32_t agent,
                                const Headway& headway) {
    if (now_ - headway.since < slow) return;
    const auto held = static_cast<double>(headway.held);
    add(way, agent, Kilobytes(held), " of ",
        Kilobytes(static_cast<double>(headway.size)), " kB have arrived, at ",
        Kilobytes(held / (now_ - headway.since)), " kB/s");
  };
  for (const Headway& headway :
       assembly_.Headways(now_ - kForgottenAfter * rhythm_)) {
    add_transfer("from", headway.agent, headway);
  }
  for (const auto& [party, neighbor] : neighbors_) {
    if (!neighbor.present) continue;
    const double round_trip = neighbor.dispatch.pace().round_trip();
    if (const std::optional<Headway> headway = neighbor.dispatch.headway()) {
      add_transfer("to", party.agent, *headway);
    } else if (round_trip >= slow) {
      add("with", party.agent, "a round trip takes ",
          std::round(10 * round_trip) / 10, " s");
    }
  }
  lines.resize(std::min(lines.size(), kMostDelaysNamed));
  std::string text;
  for (const std::string& line : lines)
    text += (text.empty() ? "" : "; ") + line;
  return text;
}

}  // namespace proxmesh::internal::spread
