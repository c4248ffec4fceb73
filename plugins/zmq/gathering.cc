#include "plugins/zmq/gathering.h"

#include <algorithm>

#include "support/error.h"
#include "support/limits.h"
#include "support/spread/bytes.h"

namespace proxmesh::internal {
namespace {

// As a peer's by default, since the two share the links.
constexpr double kQueueSeconds = 0.2;
// News goes at once, and links lose little, so heartbeats can be few.
constexpr double kReminderSeconds = 3;
constexpr double kLongestReminderSeconds = 20;
constexpr double kPulseSeconds = 0.5;
constexpr double kCourtesySeconds = 5;
// Long enough for a neighbor that is dialing to get through.
constexpr double kConflictSeconds = 1;
// So much leaves at once on any link. It goes to a new one unasked, and a
// gather does not wait for its receipt, each of which saves a round trip.
constexpr size_t kPromptBytes = 5000;
// The most that a status takes for an agent, and beside those.
constexpr int64_t kEditionBytes = 11;
constexpr int64_t kStatusHeadBytes = 20;

template <typename Io, typename E>
void VisitEdition(Io& io, E& edition) {
  io.Count(edition.first);
  if (edition.first > 0) io.Fixed(edition.second);
}

template <typename Io, typename N>
void VisitNote(Io& io, N& note) {
  io.Count(note.agent, kMaxAgents - 1);
  VisitEdition(io, note.edition);
  io.Count(note.num_agents, kMaxAgents);
}

}  // namespace

Gathering::Gathering(Mesh& mesh, std::string job, int32_t agent,
                     int32_t num_agents)
    : job_(std::move(job)),
      self_(spread::Party::Of(agent, RandomName())),
      routes_(mesh, Topic::kGathering),
      spreader_(
          {Hash().AddAll(job_).value(), 0, self_, num_agents, 0, kQueueSeconds,
           kReminderSeconds, kLongestReminderSeconds, kLongestReminderSeconds},
          *this),
      notes_(num_agents) {}

bool Gathering::IsFor(std::string_view job, int32_t agent,
                      int32_t num_agents) const {
  return job == job_ && agent == self_.agent && num_agents == size();
}

void Gathering::Offer(std::string_view text) {
  if (TextOf(self_.agent) == text) return;
  Publish(notes_[self_.agent].edition.first + 1, text);
}

void Gathering::Publish(int64_t count, std::string_view text) {
  Note note = {self_.agent, {count, self_.start}, size(), nullptr};
  std::string label;
  spread::Writer writer(&label);
  VisitNote(writer, note);
  note.item = spread::Item::Make(std::move(label), std::string(text));
  notes_[self_.agent] = std::move(note);
  spreader_.NoteItem();
}

void Gathering::Hear(double now, const Arrival& arrival) {
  now_ = now;
  if (arrival.topic == Topic::kHello) {
    spreader_.Tick(now);
    spread::Encode(spreader_.MessageFor(spread::kAnyAgent), bytes_);
    return routes_.SendTo(arrival.from, bytes_);
  }
  const std::optional<spread::Message> message = spread::Decode(arrival.bytes);
  if (message &&
      spreader_.Hear(now, *message) == spread::Spreader::Heard::kTeam) {
    routes_.Learn(message->sender.agent, arrival.from);
  }
}

void Gathering::Send(double now) {
  spreader_.Tick(now);
  spread::Message message;
  while (const std::optional<int32_t> recipient = spreader_.Take(message)) {
    spread::Encode(message, bytes_);
    routes_.Send(*recipient, bytes_);
  }
}

// ---- Statuses and items -----------------------------------------------------

std::string Gathering::WriteStatus(int64_t room, int64_t turn) {
  const spread::Range run =
      spread::RunOf(turn, size(), (room - kStatusHeadBytes) / kEditionBytes);
  std::string status;
  spread::Writer writer(&status);
  writer.Count(size());
  writer.Count(pulse_);
  writer.Count(run.begin);
  writer.Count(run.size());
  for (int64_t agent = run.begin; agent < run.end; ++agent) {
    VisitEdition(writer, notes_[agent].edition);
  }
  return status;
}

bool Gathering::ReadStatus(spread::Party from, std::string_view status) {
  int32_t num_agents = 0;
  int64_t pulse = 0;
  size_t first = 0;
  std::vector<Edition> run;
  const bool sound = spread::Parses(status, [&](spread::Reader& reader) {
    reader.Count(num_agents, kMaxAgents);
    reader.Count(pulse);
    reader.Count(first, num_agents);
    reader.List(run, num_agents,
                [&](Edition& edition) { VisitEdition(reader, edition); });
  });
  if (!sound) return false;
  if (pulse > pulse_) spreader_.Tell();
  pulse_ = std::max(pulse_, pulse);
  Neighbor& neighbor = neighbors_[from];
  neighbor.num_agents = num_agents;
  neighbor.held.resize(std::min(num_agents, size()));
  for (size_t k = 0; k < run.size() && first + k < neighbor.held.size(); ++k) {
    neighbor.held[first + k] = run[k];
  }
  // Twins would outbid each other for ever.
  const Note own = notes_[self_.agent];
  if (self_.agent < num_agents && own.edition < neighbor.held[self_.agent] &&
      spreader_.twins() != self_.agent) {
    const Edition rival = neighbor.held[self_.agent];
    spreader_.NoteRival(rival.second);
    Publish(rival.first + 1, own.item->bytes);
  }
  return true;
}

bool Gathering::Lacks(const Neighbor& neighbor, size_t agent) const {
  return agent < neighbor.held.size() &&
         neighbor.held[agent] < notes_[agent].edition;
}

void Gathering::List(const spread::Audience& audience, spread::Items& items) {
  const auto found = neighbors_.find(audience.party);
  if (found == neighbors_.end()) {
    const Item& own = notes_[self_.agent].item;
    if (audience.kind == spread::Audience::Kind::kContact &&
        own->bytes.size() <= kPromptBytes) {
      items.push_back(own);
    }
    return;
  }
  for (int32_t agent = 0; agent < size(); ++agent) {
    if (agent != audience.party.agent && Lacks(found->second, agent)) {
      items.push_back(notes_[agent].item);
    }
  }
}

std::optional<Gathering::Note> Gathering::ReadLabel(std::string_view label) {
  Note note;
  if (!spread::Parses(label, [&](auto& io) { VisitNote(io, note); })) {
    return std::nullopt;
  }
  return note;
}

bool Gathering::Wants(std::string_view label, bool from_stranger) {
  const std::optional<Note> note = ReadLabel(label);
  return note && !from_stranger && note->agent < size() &&
         note->agent != self_.agent &&
         notes_[note->agent].edition < note->edition;
}

void Gathering::NotePiece(spread::Party /*from*/, std::string_view /*label*/) {
  if (now_ < next_pulse_) return;
  next_pulse_ = now_ + kPulseSeconds;
  ++pulse_;
  spreader_.Tell();
}

bool Gathering::Take(spread::Party /*from*/, const Item& item) {
  Note note = *ReadLabel(item->label);
  note.item = item;
  notes_[note.agent] = note;
  spreader_.NoteItem();
  if (IsComplete()) spreader_.Tell();
  return true;
}

// ---- Ending -----------------------------------------------------------------

bool Gathering::IsComplete() const {
  return std::all_of(notes_.begin(), notes_.end(),
                     [](const Note& note) { return note.item != nullptr; });
}

std::string Gathering::Conflict() const {
  const auto count = [this](int32_t agent, int32_t theirs) {
    return Concat("the agents disagree on their count: agent ", agent, " has ",
                  theirs, ", but agent ", self_.agent, " has ", size());
  };
  for (const Note& note : notes_) {
    if (note.item && note.num_agents != size()) {
      return count(note.agent, note.num_agents);
    }
  }
  for (const auto& [party, neighbor] : neighbors_) {
    if (neighbor.num_agents != size()) {
      return count(party.agent, neighbor.num_agents);
    }
  }
  // Otherwise the peers will find out, and only if both are still running.
  const std::optional<int32_t> twins = spreader_.twins();
  if (!twins || IsComplete()) return "";
  return *twins == self_.agent
             ? Concat("another running process is agent ", *twins, " too")
             : Concat("two running processes are agent ", *twins);
}

spread::Items Gathering::Lacking() {
  spread::Items lacking;
  for (const auto& [party, neighbor] : neighbors_) {
    List({spread::Audience::Kind::kNeighbor, party}, lacking);
  }
  return lacking;
}

// What the texts say may well end this process, so it first passes them on.
bool Gathering::Finished(double now) {
  const std::string conflict = Conflict();
  if (!IsComplete() && conflict.empty()) return false;
  if (!settled_at_) settled_at_ = now;
  if (now <
      std::max(*settled_at_, spreader_.delivered_at()) + kCourtesySeconds) {
    size_t bytes = 0;
    for (const Item& item : Lacking())
      bytes += item->label.size() + item->bytes.size();
    if (bytes > (conflict.empty() ? kPromptBytes : 0)) return false;
  }
  if (conflict.empty()) return true;
  if (now < *settled_at_ + kConflictSeconds) return false;
  Fail(Status::kMismatch, conflict);
}

std::optional<std::string_view> Gathering::TextOf(int32_t agent) const {
  Require(agent >= 0 && agent < size(), "agent is ", agent,
          ", but the agents are 0 to ", size() - 1);
  if (!notes_[agent].item) return std::nullopt;
  return notes_[agent].item->bytes;
}

}  // namespace proxmesh::internal
