#include "plugins/zmq/host.h"

#include <algorithm>
#include <chrono>
#include <memory>
#include <utility>

#include "plugins/zmq/threads.h"
#include "support/guard.h"

namespace proxmesh::internal {
namespace {

// No pass waits for the stand-in: an announcement is passed on before the loss
// is called, and the total needs that loss too.
constexpr std::chrono::milliseconds kStandInInterval(20);
// Another thread's request to stop wakes nobody.
constexpr double kLongestSleep = 0.1;
constexpr double kLastReceiptSeconds = 1;
constexpr size_t kMostGreetingBytes = 1500;  // About a packet.
constexpr size_t kMostBacklogMessages = 64;
constexpr size_t kMostBacklogBytes = size_t{64} << 20;

double SteadySeconds() {
  static const Stopwatch clock;
  return clock.seconds();
}

}  // namespace

Host::Host(MeshConfig config)
    : mesh_(std::move(config)),
      stand_in_(ThreadWithoutSignals([this] { StandIn(); })) {}

Host::~Host() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  closed_.notify_one();
  stand_in_.join();
  // A link that closes may drop what it has yet to send.
  const double end = SteadySeconds() + kLastReceiptSeconds;
  try {
    while (gathering_ && !gathering_->Lacking().empty() &&
           SteadySeconds() < end) {
      Receive(end - SteadySeconds());
    }
  } catch (const std::exception&) {
    return;  // The links are broken, and so past waiting for.
  }
}

void Host::RequireIdle() {
  if (peer_ != nullptr) Fail(Status::kState, "the links are running a peer");
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

int32_t Host::Run(proxmesh_peer* peer, double seconds) {
  const double end = SteadySeconds() + seconds;
  std::unique_lock lock(mutex_);
  RequireIdle();
  peer_ = peer;
  const std::unique_ptr<Host, void (*)(Host*)> running(
      this, [](Host* host) { host->peer_ = nullptr; });
  // A peer that has started refuses, and merely sends more than it must.
  proxmesh_peer_set_option(peer, "one_way_links", "0");
  backlog_bytes_ = 0;
  for (const Arrival& arrival : std::exchange(backlog_, {})) Deliver(arrival);

  Receive(0);
  // It ends on a poll, which makes a failure of the loss the peer's verdict.
  bool late = false;
  while (true) {
    double next_time = 0;
    int32_t evaluation_due = 0;
    const int32_t status =
        proxmesh_peer_poll(peer, SteadySeconds(), &next_time, &evaluation_due);
    SendPeerMessages();
    if (status != PROXMESH_RUNNING || late) return status;
    if (evaluation_due != 0) {
      lock.unlock();
      const int32_t evaluated = proxmesh_peer_evaluate(peer);
      lock.lock();
      ThrowIfError(evaluated);
      if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
      next_time = 0;
    }
    late = SteadySeconds() >= end;
    Receive(std::min(next_time, end) - SteadySeconds());
  }
}

bool Host::Gather(const std::string& job, int32_t agent, int32_t num_agents,
                  std::string_view text, double seconds) {
  const double end = SteadySeconds() + seconds;
  const std::lock_guard lock(mutex_);
  RequireIdle();
  if (!gathering_ || !gathering_->IsFor(job, agent, num_agents)) {
    gathering_.emplace(mesh_, job, agent, num_agents);
  }
  gathering_->Offer(text);
  gathering_->Send(SteadySeconds());
  Receive(0);
  while (!gathering_->Finished(SteadySeconds())) {
    if (SteadySeconds() >= end) return false;
    Receive(end - SteadySeconds());
  }
  return true;
}

std::string Host::Gathered(int32_t agent) {
  const std::lock_guard lock(mutex_);
  if (!gathering_) Fail(Status::kState, "nothing was gathered");
  if (const auto text = gathering_->TextOf(agent)) return std::string(*text);
  Fail(Status::kUnavailable, "the text of agent ", agent, " has not come");
}

void Host::Receive(double seconds) {
  for (Arrival& arrival : mesh_.Receive(std::min(seconds, kLongestSleep))) {
    const bool is_hello = arrival.topic == Topic::kHello;
    if (gathering_ && (is_hello || arrival.topic == Topic::kGathering)) {
      gathering_->Hear(SteadySeconds(), arrival);
    }
    if (peer_ != nullptr && (is_hello || arrival.topic == Topic::kPeer)) {
      Deliver(arrival);
    } else if (arrival.topic == Topic::kPeer) {
      Keep(std::move(arrival));
    }
  }
  if (gathering_) gathering_->Send(SteadySeconds());
}

// Losing it would do no harm, but cost a heartbeat or two.
void Host::Keep(Arrival arrival) {
  while (backlog_.size() >= kMostBacklogMessages ||
         backlog_bytes_ > kMostBacklogBytes) {
    backlog_bytes_ -= backlog_.front().bytes.size();
    backlog_.pop_front();
  }
  backlog_bytes_ += arrival.bytes.size();
  backlog_.push_back(std::move(arrival));
}

void Host::Deliver(const Arrival& arrival) {
  if (arrival.topic == Topic::kHello) {
    // It says where the peer stands, sooner than the next heartbeat would.
    if (!greeting_.empty()) routes_.SendTo(arrival.from, greeting_);
    return;
  }
  int32_t sender = PROXMESH_ANY_AGENT;
  ThrowIfError(proxmesh_peer_receive(peer_, SteadySeconds(),
                                     static_cast<int64_t>(arrival.bytes.size()),
                                     arrival.bytes.data(), &sender));
  if (sender != PROXMESH_ANY_AGENT) routes_.Learn(sender, arrival.from);
}

void Host::SendPeerMessages() {
  while (true) {
    int32_t recipient = PROXMESH_ANY_AGENT;
    int64_t size = 0;
    const void* bytes = nullptr;
    ThrowIfError(proxmesh_peer_take_message(peer_, &recipient, &size, &bytes));
    if (size == 0) return;
    const std::string_view message(static_cast<const char*>(bytes), size);
    routes_.Send(recipient, message);
    if (message.size() <= kMostGreetingBytes) greeting_ = message;
  }
}

// It gets the lock only while the caller's thread has no use for it.
void Host::StandIn() {
  std::unique_lock lock(mutex_);
  while (!closed_.wait_for(lock, kStandInInterval, [&] { return closing_; })) {
    try {
      Receive(0);
      if (peer_ == nullptr) continue;
      ThrowIfError(proxmesh_peer_relay(peer_, SteadySeconds()));
      SendPeerMessages();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
}

}  // namespace proxmesh::internal
