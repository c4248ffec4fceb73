#include "plugins/zmq/gathering.h"

#include <algorithm>
#include <cstring>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

constexpr double kReminderSeconds = 1;
// Only a link that breaks loses a text, and a long one is slow to arrive.
constexpr double kResendSeconds = 10;
constexpr double kCourtesySeconds = 5;
// Long enough for a neighbor that is dialing to get through.
constexpr double kConflictSeconds = 1;
constexpr size_t kBatchBytes = 1 << 20;
// An agent's earlier starts cannot outbid it this often.
constexpr int32_t kMostOutbids = 20;

// A message is the job, the edition held of each agent, and then notes to its
// end: each an agent, that one's count of agents, and its text.
void PutNumber(uint64_t number, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void PutText(std::string_view text, std::string& bytes) {
  PutNumber(text.size(), bytes);
  bytes += text;
}

std::string_view TakeBytes(uint64_t size, std::string_view& bytes) {
  if (size > bytes.size()) Fail(Status::kFormat, "the message is cut short");
  const std::string_view taken = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return taken;
}

uint64_t TakeNumber(std::string_view& bytes) {
  uint64_t number = 0;
  std::memcpy(&number, TakeBytes(sizeof number, bytes).data(), sizeof number);
  return number;
}

std::string_view TakeText(std::string_view& bytes) {
  return TakeBytes(TakeNumber(bytes), bytes);
}

}  // namespace

Gathering::Gathering(Mesh& mesh, std::string job, int32_t agent,
                     int32_t num_agents)
    : mesh_(mesh), job_(std::move(job)), agent_(agent), notes_(num_agents) {
  notes_[agent] = {{1, mesh.self()}, notes_.size(), ""};
}

bool Gathering::IsFor(std::string_view job, int32_t agent,
                      int32_t num_agents) const {
  return job == job_ && agent == agent_ &&
         num_agents == static_cast<int32_t>(notes_.size());
}

void Gathering::Offer(std::string_view text) {
  Note& own = notes_[agent_];
  if (own.text == text) return;
  own.text = text;
  ++own.edition.first;
  NoteChange();
}

void Gathering::Hear(const Arrival& arrival) {
  if (arrival.topic == Topic::kHello) {
    neighbors_.erase(arrival.from);
    return;
  }
  try {
    Read(arrival.from, arrival.bytes);
  } catch (const Error&) {
    return;  // It is damaged, and so as good as lost.
  }
}

void Gathering::Read(Node from, std::string_view bytes) {
  if (TakeText(bytes) != job_) return;
  std::vector<Edition> held;
  for (uint64_t left = TakeNumber(bytes); left > 0; --left) {
    const uint64_t count = TakeNumber(bytes);
    held.emplace_back(count, TakeNumber(bytes));
  }
  held.resize(std::min(held.size(), notes_.size()));
  if (agent_ < static_cast<int32_t>(held.size())) Outbid(held[agent_]);

  Neighbor& neighbor = neighbors_[from];
  // It may have begun only after it was told.
  if (neighbor.held.empty()) neighbor.told = false;
  neighbor.held = held;
  while (!bytes.empty()) {
    const uint64_t agent = TakeNumber(bytes);
    const uint64_t num_agents = TakeNumber(bytes);
    const std::string_view text = TakeText(bytes);
    if (agent >= held.size() || agent == static_cast<uint64_t>(agent_) ||
        held[agent] <= notes_[agent].edition) {
      continue;
    }
    notes_[agent] = {held[agent], num_agents, std::string(text)};
    NoteChange();
  }
}

void Gathering::Outbid(const Edition& rival) {
  Edition& own = notes_[agent_].edition;
  if (rival <= own || outbids_ == kMostOutbids) return;
  ++outbids_;
  own.first = rival.first + 1;
  NoteChange();
}

void Gathering::NoteChange() {
  for (auto& [node, neighbor] : neighbors_) neighbor.told = false;
}

void Gathering::Send(double now) {
  if (now >= next_reminder_) {
    next_reminder_ = now + kReminderSeconds;
    NoteChange();
  }
  std::map<Node, Neighbor> linked;
  for (const Node node : mesh_.Nodes()) {
    SendTo(node, linked[node] = std::move(neighbors_[node]), now);
  }
  neighbors_ = std::move(linked);
}

bool Gathering::Lacks(const Neighbor& neighbor, size_t agent) const {
  return agent < neighbor.held.size() &&
         neighbor.held[agent] < notes_[agent].edition;
}

void Gathering::SendTo(Node node, Neighbor& neighbor, double now) {
  if (now - neighbor.sent_at > kResendSeconds) neighbor.sent.clear();
  neighbor.sent.resize(notes_.size());
  std::vector<size_t> batch;
  size_t size = 0;
  for (size_t agent = 0; agent < notes_.size() && size < kBatchBytes; ++agent) {
    if (Lacks(neighbor, agent) &&
        neighbor.sent[agent] < notes_[agent].edition) {
      batch.push_back(agent);
      size += notes_[agent].text.size();
    }
  }
  if (batch.empty() && neighbor.told) return;

  std::string bytes;
  PutText(job_, bytes);
  PutNumber(notes_.size(), bytes);
  for (const Note& note : notes_) {
    PutNumber(note.edition.first, bytes);
    PutNumber(note.edition.second, bytes);
  }
  for (const size_t agent : batch) {
    PutNumber(agent, bytes);
    PutNumber(notes_[agent].num_agents, bytes);
    PutText(notes_[agent].text, bytes);
    neighbor.sent[agent] = notes_[agent].edition;
    neighbor.sent_at = now;
  }
  neighbor.told = true;
  mesh_.Send(node, Topic::kGathering, bytes);
}

std::string Gathering::Conflict() const {
  if (outbids_ == kMostOutbids) {
    return Concat("another running process is agent ", agent_, " too");
  }
  for (size_t agent = 0; agent < notes_.size(); ++agent) {
    const Note& note = notes_[agent];
    if (note.edition == Edition() || note.num_agents == notes_.size()) continue;
    return Concat("the agents disagree on their count: agent ", agent, " has ",
                  note.num_agents, ", but agent ", agent_, " has ",
                  notes_.size());
  }
  return "";
}

// What the texts say may well end this process, so it first passes them on.
bool Gathering::Finished(double now) {
  const std::string conflict = Conflict();
  bool complete = true;
  bool needed = false;
  for (size_t agent = 0; agent < notes_.size(); ++agent) {
    complete = complete && notes_[agent].edition != Edition();
    for (const auto& [node, neighbor] : neighbors_) {
      needed = needed || Lacks(neighbor, agent);
    }
  }
  if (!complete && conflict.empty()) return false;
  if (!complete_at_) complete_at_ = now;
  if (needed && now < *complete_at_ + kCourtesySeconds) return false;
  if (conflict.empty()) return true;
  if (now < *complete_at_ + kConflictSeconds) return false;
  Fail(Status::kMismatch, conflict);
}

const std::string* Gathering::TextOf(int32_t agent) const {
  Require(agent >= 0 && agent < static_cast<int32_t>(notes_.size()),
          "agent is ", agent, ", but the agents are 0 to ", notes_.size() - 1);
  return notes_[agent].edition == Edition() ? nullptr : &notes_[agent].text;
}

}  // namespace proxmesh::internal
