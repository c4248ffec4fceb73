#include "solver/peer/simulator.h"

#include <algorithm>
#include <utility>

#include "support/stopwatch.h"

namespace proxmesh::internal {
namespace {

// A paused agent loses any more messages, as a full socket would.
constexpr int64_t kMostWaiting = 256;

// Calls visit(to) for each link from the agent in that row.
template <typename Visitor>
void ForEachReceiver(const Round& round, size_t row, const Visitor& visit) {
  const Adjacency& links = round.outgoing();
  for (int32_t e = links.starts[row]; e < links.starts[row + 1]; ++e) {
    visit(links.neighbors[e]);
  }
}

}  // namespace

Simulator::Simulator(int32_t num_agents, Configure configure, Contacts contacts,
                     Faults faults)
    : configure_(std::move(configure)),
      contacts_(contacts),
      faults_(std::move(faults)),
      random_(faults_.seed, -1),
      hosts_(num_agents) {}

void Simulator::Tick(const Round& round) {
  acted_.clear();
  FollowOutages();
  // On a long trace, most peers are idle in most ticks.
  if (contacts_ == Contacts::kUnknown ||
      next_deadline_ <= static_cast<double>(now_)) {
    next_deadline_ = kInfinity;
    for (size_t agent = 0; agent < hosts_.size(); ++agent) {
      Poll(static_cast<int32_t>(agent));
    }
  }
  if (contacts_ == Contacts::kKnown) SendOnEveryLink(round);
  do {
    DeliverDue();
  } while (contacts_ == Contacts::kUnknown && SendWhatIsDue(round));
  for (const int32_t agent : acted_) {
    if (!peer(agent)->evaluator().due()) continue;
    const Stopwatch stopwatch;
    peer(agent)->evaluator().Evaluate();
    loss_seconds_ += stopwatch.seconds();
    Poll(agent);
    // A lone peer has its next pass due already.
    if (peer(agent)->evaluator().due()) next_deadline_ = 0;
  }
  ++now_;
}

void Simulator::FollowOutages() {
  const auto& outages = faults_.outages;
  if (now_ > 0 &&
      std::none_of(outages.begin(), outages.end(), [this](const Outage& o) {
        return o.begin == now_ || o.end == now_;
      })) {
    return;
  }
  next_deadline_ = 0;
  for (int32_t agent = 0; agent < static_cast<int32_t>(hosts_.size());
       ++agent) {
    Host& host = hosts_[agent];
    bool down = false;
    for (const Outage& outage : outages) {
      if (!outage.Holds(now_) || !outage.agents.Has(agent)) continue;
      down = down || outage.kind == Outage::Kind::kCrash;
      if (outage.kind == Outage::Kind::kPause) {
        host.paused_until = std::max(host.paused_until, outage.end);
      }
    }
    if (down) {
      if (host.peer && !host.peer->done()) host.peer = nullptr;
    } else if (!host.peer) {
      PeerConfig config = configure_(agent);
      config.incarnation = static_cast<uint64_t>(random_.Uniform() * 0x1p63);
      host.wire.emplace(config);
      host.peer = std::make_unique<Peer>(std::move(config));
      host.started_at = now_;
    }
  }
}

void Simulator::SendOnEveryLink(const Round& round) {
  for (size_t row = 0; row < round.agents.size(); ++row) {
    const int32_t from = round.agents[row];
    Peer* sender = Active(from);
    if (sender == nullptr) continue;
    Poll(from);
    ForEachReceiver(round, row, [&](int32_t to) {
      Message message = sender->MessageFor(to);
      bytes_sent_ += hosts_[from].wire->SizeOf(message);
      Transmit(to, std::move(message));
    });
  }
}

bool Simulator::SendWhatIsDue(const Round& round) {
  const int64_t before = bytes_sent_;
  // A peer that is done since this tick still sends its last messages.
  for (const int32_t from : acted_) {
    const int32_t row = round.RowOf(from);
    int32_t recipient = 0;
    for (Message message; peer(from)->TakeMessage(recipient, message);) {
      bytes_sent_ += hosts_[from].wire->SizeOf(message);
      if (row < 0) continue;
      ForEachReceiver(round, row, [&](int32_t to) {
        if (recipient == to || recipient == kAnyAgent) Transmit(to, message);
      });
    }
  }
  return bytes_sent_ > before;
}

void Simulator::Transmit(int32_t to, Message message) {
  for (const Outage& outage : faults_.outages) {
    if (outage.Holds(now_) && outage.Severs(message.sender, to)) return;
  }
  if (random_.Uniform() < faults_.loss) return;
  if (faults_.damage > 0 && Damages(*hosts_[message.sender].wire, message)) {
    return;
  }
  const auto arrival = [&] {
    const bool straggles =
        faults_.straggling > 0 && random_.Uniform() < faults_.straggling;
    return now_ +
           random_.Below((straggles ? kLongestStraggle : faults_.delay) + 1);
  };
  if (random_.Uniform() < faults_.duplication) {
    in_flight_.emplace(arrival(), Delivery{to, message});
  }
  in_flight_.emplace(arrival(), Delivery{to, std::move(message)});
}

// Only here do messages become bytes. Elsewhere the peers share their large
// parts, so that a thousand fit in memory.
bool Simulator::Damages(const Wire& wire, Message& message) {
  std::string bytes;
  wire.Encode(message, bytes);
  if (random_.Uniform() < faults_.damage) {
    char& byte = bytes[random_.Below(static_cast<int32_t>(bytes.size()))];
    byte = static_cast<char>(byte ^ (1 + random_.Below(255)));
  }
  std::optional<Message> decoded = wire.Decode(bytes);
  if (decoded) message = std::move(*decoded);
  return !decoded;
}

void Simulator::DeliverDue() {
  while (!in_flight_.empty() && in_flight_.begin()->first <= now_) {
    auto due = in_flight_.extract(in_flight_.begin());
    const auto& [to, message] = due.mapped();
    if (Peer* receiver = Active(to)) {
      receiver->Receive(ClockOf(to), message);
      Poll(to);
    } else if (hosts_[to].paused_until > now_ &&
               hosts_[to].waiting++ < kMostWaiting) {
      due.key() = hosts_[to].paused_until;
      in_flight_.insert(std::move(due));
    }
  }
}

void Simulator::Poll(int32_t agent) {
  Peer* active = Active(agent);
  if (active == nullptr) return;
  active->Poll(ClockOf(agent));
  Host& host = hosts_[agent];
  host.waiting = 0;
  if (std::exchange(host.acted_at, now_) != now_) acted_.push_back(agent);
  next_deadline_ =
      std::min(next_deadline_,
               active->deadline() + static_cast<double>(host.started_at));
}

Peer* Simulator::Active(int32_t agent) const {
  const Host& host = hosts_[agent];
  return host.peer && !host.peer->done() && host.paused_until <= now_
             ? host.peer.get()
             : nullptr;
}

bool Simulator::populated() const {
  AgentSet gone(static_cast<int32_t>(hosts_.size()));
  for (const Outage& outage : faults_.outages) {
    if (outage.kind == Outage::Kind::kCrash && outage.begin < now_ &&
        outage.end == kForever) {
      gone.Add(outage.agents);
    }
  }
  return gone.Count() < gone.size();
}

}  // namespace proxmesh::internal
