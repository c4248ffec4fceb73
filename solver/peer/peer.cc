#include "solver/peer/peer.h"

#include <algorithm>
#include <utility>

#include "solver/peer/shares.h"

namespace proxmesh::internal {
namespace {

// Late messages of a past incarnation cannot outbid its successor this often.
constexpr int32_t kMostRivalBids = 50;

Position PositionAt(const Team& team,
                    const std::shared_ptr<const Announcement>& announcement) {
  const AgentSet nobody(team.num_agents);
  const bool ended = announcement->stage.ended;
  return {announcement, Holdings(team, announcement),
          ended ? nobody : announcement->members.Complement(), nobody,
          team.num_agents};
}

// Before any epoch, agent 0 is expected to open one for everyone.
std::shared_ptr<const Announcement> NoAnnouncement(const Team& team) {
  auto none = std::make_shared<Announcement>();
  none->members = AgentSet::All(team.num_agents);
  return none;
}

AgentSet MembersOf(const Roster& roster) {
  AgentSet members(static_cast<int32_t>(roster.size()));
  for (int32_t agent = 0; agent < members.size(); ++agent) {
    if (roster[agent] != 0) members.Add(agent);
  }
  return members;
}

// Of a verdict that a peer could not take for its own.
std::string AsReasonForWaiting(const Outcome& refused) {
  if (refused.ending.status == Status::kTimeout) return "";
  return refused.by_minimizer()
             ? "; others have finished without this agent's present data"
             : "; others have ended without this agent: " + refused.cause;
}

}  // namespace

bool Outranks(const Announcement& a, const Announcement& b) {
  const auto rank = [](const Announcement& verdict) {
    return std::tuple(verdict.outcome->by_minimizer(),
                      verdict.accepted.has_value(), verdict.stage.epoch);
  };
  return rank(b) < rank(a);
}

Peer::Peer(PeerConfig config)
    : config_(std::move(config)),
      team_(*config_.team),
      position_(PositionAt(team_, NoAnnouncement(team_))),
      outbox_(config_, position_),
      heartbeats_(config_),
      evaluator_(config_) {
  progress_.solution = config_.start;
}

template <typename Body>
void Peer::Attempt(const Body& body) {
  try {
    if (stage().epoch.counter == 0) RequireValues();
    body();
  } catch (...) {
    const Failure failure = CurrentFailure();
    Interrupt(failure.status,
              Concat("agent ", config_.agent, ": ", failure.message));
  }
}

// ---- Messages ---------------------------------------------------------------

bool Peer::Receive(double now, const Message& message) {
  now_ = now;
  if (message.job != team_.job) return false;
  if (message.facts_hash != team_.facts_hash) {
    if (message.facts) CompareFacts(message);
    return false;
  }
  if (message.sender == config_.agent) return false;
  Attempt([&] {
    heartbeats_.Hear(now, message.beats);
    outbox_.Hear(now, message);
    if (message.pulse > pulse_) {
      pulse_ = message.pulse;
      NoteProgress();
    }
    if (message.announcement) HearAnnouncement(message.announcement);
    if (message.stage == stage()) HearShares(message);
  });
  return true;
}

void Peer::CompareFacts(const Message& message) {
  const Facts::Difference difference =
      team_.facts.FirstDifference(*message.facts)
          .value_or(Facts::Difference{"set of facts", "one", "another"});
  Interrupt(Status::kMismatch,
            Concat("the peers disagree on the ", difference.name, ": agent ",
                   message.sender, " has ", difference.theirs, ", but agent ",
                   config_.agent, " has ", difference.ours));
}

void Peer::HearAnnouncement(const Announced& heard) {
  if (heard->outcome) return HearVerdict(heard);
  if (stage().ended || !(stage() < heard->stage)) return;
  if (heard->stage.epoch.coordinator == config_.agent) {
    Outbid(heard->stage.epoch);
  } else {
    coordinator_.reset();
    Enter(heard);
  }
}

// The team still waits for this agent's last incarnation, whose minimizer is
// gone.
void Peer::Outbid(const Epoch& epoch) {
  rival_bids_ = epoch.incarnation == rival_ ? rival_bids_ + 1 : 0;
  rival_ = epoch.incarnation;
  if (rival_bids_ == kMostRivalBids) {
    Fail(Status::kMismatch, "another running peer has the same number");
  }
  OpenEpoch(epoch.counter, AgentSet::All(team_.num_agents));
}

// A peer with a verdict answers no pass, so any epoch gives way to one.
void Peer::HearVerdict(const Announced& verdict) {
  if (done_ || (stage().ended && !Outranks(*verdict, announcement()))) return;
  if (!Concerns(*verdict)) {
    if (stage().ended) return;
    if (!refused_ || Outranks(*verdict, *refused_)) refused_ = verdict;
    if (!has_point_ && verdict->accepted) {
      progress_.solution = verdict->x;
      unlisted_ = verdict->unlisted;
      has_point_ = true;
    }
  } else if (!verdict->accepted && measured_over_) {
    // Its author had no point to end with, and this peer has.
    Interrupt(verdict->outcome->ending.status, verdict->outcome->cause);
  } else {
    Enter(verdict);
  }
}

// Or else it may be an earlier run's, or a majority's that went on alone.
bool Peer::Concerns(const Announcement& verdict) const {
  const Outcome& outcome = *verdict.outcome;
  // A majority does without one that has given up waiting.
  if (outcome.ending.status == Status::kTimeout && team_.silence_seconds > 0) {
    return false;
  }
  if (!verdict.roster) return true;
  return (*verdict.roster)[config_.agent] == config_.Fingerprint() ||
         (!outcome.by_minimizer() && outcome.interrupted == joined_);
}

void Peer::HearShares(const Message& message) {
  if (stage().epoch.counter == 0) return;
  if (stage().ended) {
    position_.informed.Add(message.held);
    return;
  }
  position_.hops = std::min(position_.hops, message.hops + 1);
  if (!coordinator_ && position_.delivered.Add(message.delivered)) {
    NoteProgress();
  }
  for (const BlockShare& part : message.shares) Hold(part);
}

bool Peer::TakeMessage(int32_t& to, Message& message) {
  message = {};
  const std::optional<int32_t> recipient = outbox_.Take(now_, message);
  if (!recipient) return false;
  to = *recipient;
  Sign(message);
  return true;
}

Message Peer::MessageFor(int32_t agent) {
  Message message;
  outbox_.Address(agent, message);
  Sign(message);
  return message;
}

void Peer::Sign(Message& message) const {
  message.job = team_.job;
  message.sender = config_.agent;
  message.facts_hash = team_.facts_hash;
  // A peer that differs gets no further than a roll call.
  if (stage().ended ? outcome()->ending.status == Status::kMismatch
                    : stage().pass == kRollCall) {
    message.facts = team_.serialized_facts;
  }
  message.incarnation = config_.incarnation;
  message.pulse = pulse_;
  message.beats = heartbeats_.beats();
}

// ---- Acting -----------------------------------------------------------------

void Peer::Poll(double now) {
  now_ = now;
  if (!stage().ended) {
    Attempt([this] {
      if (auto share = evaluator_.TakeShare()) {
        Hold({{config_.agent, 0}, std::move(share)});
      }
      Beat();
      ReviewMembers();
      Coordinate();
      CheckLimits();
    });
  }
  if (stage().ended && !done_) {
    // A stop or a failure concerns those that a majority has dropped, too.
    const AgentSet& informed = position_.informed;
    done_ = now_ >= deadline() ||
            (outcome()->by_minimizer() ? informed.Covers(announcement().members)
                                       : informed.FirstMissing() < 0);
  }
  outbox_.Tick(now_);
}

void Peer::Relay(double now) {
  now_ = now;
  if (!stage().ended) Beat();
  outbox_.Tick(now_);
}

void Peer::RequireValues() const {
  if (!config_.loss) Fail(Status::kState, "it has no loss");
  if (!config_.loss->has_value || !team_.regularizer.has_value()) {
    Fail(Status::kMethod, "peers need the values of the loss and the prox");
  }
}

void Peer::Beat() {
  if (now_ < next_beat_) return;
  next_beat_ = now_ + config_.heartbeat_seconds;
  heartbeats_.Beat(now_);
  if (evaluator_.busy()) {
    ++pulse_;
    NoteProgress();
  }
}

// The coordinator follows who is alive. If it is not, the least agent that is
// takes over.
void Peer::ReviewMembers() {
  if (stage().epoch.counter == 0 && config_.agent == 0) {
    OpenEpoch(0, announcement().members);
  }
  if (team_.silence_seconds == 0) return;
  const AgentSet alive = heartbeats_.Alive(now_);
  if (2 * alive.Count() <= team_.num_agents) return;
  if (coordinator_) {
    if (alive == announcement().members) return;
  } else {
    if (alive.Has(stage().epoch.coordinator) ||
        alive.First() != config_.agent || now_ < next_takeover_) {
      return;
    }
    // Two that have missed each other's beats would outbid each other at the
    // speed of the link.
    next_takeover_ = now_ + config_.heartbeat_seconds;
  }
  OpenEpoch(stage().epoch.counter, alive);
}

void Peer::Coordinate() {
  while (coordinator_ && position_.holdings.total() != nullptr) {
    const Share& total = *position_.holdings.total();
    if (coordinator_->Recognizes(total)) {
      Enter(std::make_shared<Announcement>(
          coordinator_->Next(announcement(), total)));
    } else {
      OpenEpoch(stage().epoch.counter, announcement().members);
    }
  }
}

void Peer::CheckLimits() {
  if (stage().ended) return;
  const Settings& settings = team_.settings;
  const auto end = [this](Status status, const auto&... cause) {
    Interrupt(status, Concat("agent ", config_.agent, " ", cause...));
  };
  if (progress_.measured_iteration >= settings.max_iterations) {
    end(Status::kIterationLimit,
        "reached max_iterations = ", settings.max_iterations);
  } else if (settings.max_seconds > 0 && now_ >= settings.max_seconds) {
    end(Status::kTimeLimit, "reached max_seconds = ", settings.max_seconds);
  } else if (now_ >= progress_at_ + config_.timeout_seconds) {
    end(Status::kTimeout, "timed out after ", config_.timeout_seconds,
        " seconds without progress, waiting for ", Awaited().Name(),
        refused_ ? AsReasonForWaiting(*refused_->outcome) : "");
  }
}

double Peer::deadline() const {
  if (done_) return kInfinity;
  if (stage().ended) return ended_at_ + config_.linger_seconds;
  const double limit = team_.settings.max_seconds;
  return std::min({progress_at_ + config_.timeout_seconds,
                   limit > 0 ? limit : kInfinity,
                   team_.silence_seconds > 0 ? next_beat_ : kInfinity});
}

// Any peer may write this verdict, but only in an epoch of its own.
void Peer::Interrupt(Status status, const std::string& cause) {
  if (stage().ended) return;
  auto verdict = std::make_shared<Announcement>();
  verdict->stage = {
      {stage().epoch.counter + 1, config_.agent, config_.incarnation},
      kRollCall,
      true};
  verdict->members = announcement().members;
  verdict->plan = announcement().plan;
  verdict->tally = tally();
  verdict->outcome = {{status}, Abridged(cause, kLongestCause), joined_};
  if (measured_over_) {
    verdict->roster = measured_over_;
    verdict->x = progress_.solution;
    verdict->unlisted = unlisted_;
    verdict->accepted = {progress_.measures, progress_.step,
                         progress_.first_objective, progress_.flat};
  }
  Enter(std::move(verdict));
}

// ---- Changes of state -------------------------------------------------------

void Peer::OpenEpoch(int64_t above, const AgentSet& members) {
  auto roll_call = std::make_shared<Announcement>();
  roll_call->stage.epoch = {above + 1, config_.agent, config_.incarnation};
  roll_call->members = members;
  coordinator_.emplace(config_);
  Enter(std::move(roll_call));
}

void Peer::Enter(Announced next) {
  RecordEstimate(*next);
  if (!stage().ended) ended_at_ = now_;
  position_ = PositionAt(team_, next);
  progress_at_ = now_;
  outbox_.NoteStage(now_);
  evaluator_.Ask(nullptr);
  if (stage().ended) {
    coordinator_.reset();
    position_.informed.Add(config_.agent);
    return;
  }
  joined_ = stage().epoch;
  if (coordinator_) position_.hops = 0;
  if (!next->members.Has(config_.agent)) return;
  if (stage().pass != kRollCall) return evaluator_.Ask(std::move(next));
  Hold({{config_.agent, 0},
        std::make_shared<Share>(
            AnswerRollCall(config_, PointForRollCall(), tally()))});
}

// An accepted point need not travel again: it is the last one announced.
void Peer::RecordEstimate(const Announcement& next) {
  const bool follows = next.stage.epoch == stage().epoch &&
                       next.stage.pass == stage().pass + 1 &&
                       stage().pass != kRollCall;
  if (next.accepted && (next.outcome || follows)) {
    progress_.solution =
        next.outcome ? next.x
                     : PointOf(team_, announcement().plan, announcement().x);
    progress_.measured_iteration = next.tally.iterations;
    progress_.measures = next.accepted->measures;
    progress_.step = next.accepted->step;
    progress_.first_objective = next.accepted->first_objective;
    progress_.flat = next.accepted->flat;
    if (measured_over_ != next.roster)
      progress_.members = MembersOf(*next.roster);
    measured_over_ = next.roster;
    unlisted_ = next.unlisted;
    refused_ = nullptr;  // It has not stopped this team.
    has_point_ = true;
  }
  if (next.outcome) progress_.criterion = next.outcome->ending.criterion;
  if (next.outcome || next.stage.pass != kRollCall) {
    progress_.counters.iterations = next.tally.iterations;
    progress_.counters.gradient_evaluations = next.tally.passes;
  }
}

Vector Peer::PointForRollCall() const {
  if (!has_point_) return {};
  Vector point = progress_.solution;
  if (unlisted_) {
    for (const int64_t j : *unlisted_) point[j] = kAbsent;
  }
  return point;
}

void Peer::Hold(const BlockShare& part) {
  if (!position_.holdings.Add(part)) return;
  if (coordinator_) position_.delivered.Add(part.block);
  outbox_.NoteShare(now_);
  NoteProgress();
}

void Peer::NoteProgress() {
  progress_at_ = now_;
  outbox_.NoteProgress(now_);
}

AgentSet Peer::Awaited() const {
  AgentSet known = position_.held();
  known.Add(position_.delivered);
  known.Add(announcement().members.Complement());
  AgentSet awaited = known.Complement();
  if (stage().epoch.counter == 0) awaited.Clear();
  if (!stage().ended && awaited.First() < 0) {
    awaited.Add(stage().epoch.coordinator);
  }
  return awaited;
}

}  // namespace proxmesh::internal
