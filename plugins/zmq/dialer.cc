#include "plugins/zmq/dialer.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace proxmesh::internal {
namespace {

constexpr int kLongestRetryMilliseconds = 500;
constexpr double kRedialSeconds = 1;
// Each takes a thread. Slow ones hold up the rest only if they are this many.
constexpr int kMostLookups = 64;
// A lookup wakes nobody, so it is looked at after this share of its time so
// far, but no sooner than the second.
constexpr double kLookupPollShare = 0.25;
constexpr double kLeastLookupPollSeconds = 0.001;

}  // namespace

Dialer::Dialer(Address address, double link_timeout_seconds,
               MakeSocket make_socket)
    : address_(std::move(address)),
      link_timeout_seconds_(link_timeout_seconds),
      make_socket_(std::move(make_socket)),
      wants_lookup_(address_.has_name()) {
  if (address_.has_name()) return;
  number_ = address_.host();
  Dial();
}

void Dialer::Dial() {
  socket_ = make_socket_(ZMQ_EVENT_CLOSED | ZMQ_EVENT_CONNECT_RETRIED |
                         ZMQ_EVENT_CONNECTED | ZMQ_EVENT_HANDSHAKE_SUCCEEDED |
                         ZMQ_EVENT_DISCONNECTED);
  socket_->Set(ZMQ_IMMEDIATE, 1);
  socket_->Set(ZMQ_RECONNECT_IVL_MAX, kLongestRetryMilliseconds);
  address_.Dial(*socket_, number_);
  connected_ = false;
  redial_at_.reset();
}

bool Dialer::Follow(double now) {
  bool came_up = false;
  while (const int event = socket_->NextEvent()) {
    if (event == ZMQ_EVENT_CONNECTED) {
      connected_ = true;
      connected_at_ = now;
      continue;
    }
    if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
      came_up = up_ = true;
      continue;
    }
    wants_lookup_ = address_.has_name();
    if (event == ZMQ_EVENT_CLOSED) answers_ = false;  // Nobody took the call.
    if (event != ZMQ_EVENT_DISCONNECTED) continue;
    // A handshake that ends late has only lost its packets.
    answers_ = now - connected_at_ < link_timeout_seconds_ / 2;
    if (up_) {
      parting_ = Parting::kLinked;
    } else if (answers_) {
      parting_ = Parting::kRefused;
    }
    connected_ = up_ = false;
    redial_at_ = now + kRedialSeconds;
  }
  return came_up && up_;
}

void Dialer::Redial(double now, int& lookups) {
  if (lookup_.valid()) {
    if (lookup_.wait_for(std::chrono::seconds(0)) ==
        std::future_status::ready) {
      --lookups;
      lookup_at_ = now + kRedialSeconds;
      TakeNumbers(lookup_.get());
    }
  } else if (wants_lookup_ && !connected_ && now >= lookup_at_ &&
             lookups < kMostLookups) {
    lookup_ = StartLookUp(address_.host());
    ++lookups;
    lookup_at_ = now;
  }
  // libzmq dials no more after a refusal or a breach of its protocol.
  if (!up_ && redial_at_ && now >= *redial_at_) Dial();
}

// If there are none, the socket goes on calling the last.
void Dialer::TakeNumbers(const HostNumbers& numbers) {
  wants_lookup_ = nameless_ = numbers.empty();
  if (nameless_ || connected_) return;
  auto next = std::find(numbers.begin(), numbers.end(), number_);
  if (next == numbers.end() || ++next == numbers.end()) next = numbers.begin();
  if (std::exchange(number_, *next) != *next) Dial();
}

std::optional<double> Dialer::next_time(double now) const {
  if (!lookup_.valid()) return std::nullopt;
  return now + std::max(kLeastLookupPollSeconds,
                        kLookupPollShare * (now - lookup_at_));
}

std::string Dialer::Trouble() const {
  const std::string& text = address_.text();
  if (parting_ == Parting::kRefused) {
    return text +
           (answers_ ? " breaks" : " does not answer now, but last broke") +
           " off the handshake, as it does if the keys differ or only one end "
           "has any";
  }
  if (connected_) return text + " answers, but its link is slow";
  if (nameless_) return text + " has a name for which no address is found";
  if (!socket_) return text + " has a name that is still being looked up";
  if (parting_ == Parting::kUnknown) return text + " does not answer";
  return text +
         " does not answer now, but was linked, so its own log may say why";
}

}  // namespace proxmesh::internal
