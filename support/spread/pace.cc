#include "support/spread/pace.h"

#include <algorithm>

namespace proxmesh::internal::spread {
namespace {

// It fits one packet of any IP network. Less would be mostly headers.
constexpr double kPacketBytes = 1200;
// Windows, in packets. Nothing is known of a link when the first sets out. It
// is that of TCP, or else one that takes about a second at 32 kbit/s.
constexpr double kFirstWindow = 12;
constexpr double kModestWindow = 4;
constexpr double kLeastWindow = 2;
// A host's queue may be counted in messages.
constexpr double kMostMessagesInFlight = 128;
// So that receipts come while the rest of the window is on its way.
constexpr double kPortionsInWindow = 4;
// In a round trip, of a window that meets no queue.
constexpr double kGrowth = 4;
// The same after a loss. A link that loses up to a third at random then still
// fills, and a buffer too short to show as a queue overflows by no more.
constexpr double kWaryGrowth = 1.5;
constexpr double kRecentRoundTrips = 16;
// A delay that the least window does not cure is no queue of ours, but jitter
// or a busy host. This share of it is put up with from then on.
constexpr double kAdoptedDelay = 0.25;

}  // namespace

Pace::Pace(int64_t message_bytes, double queue_seconds, bool timely)
    : message_bytes_(static_cast<double>(message_bytes)),
      packet_(std::min(message_bytes_, kPacketBytes)),
      queue_seconds_(queue_seconds),
      timely_(timely),
      window_((timely ? kModestWindow : kFirstWindow) * packet_) {}

void Pace::NoteRoundTrip(double seconds) {
  std::copy_backward(latest_.begin(), latest_.end() - 1, latest_.end());
  latest_.front() = seconds;
  shortest_ = std::min(shortest_.value_or(seconds), seconds);
}

void Pace::NoteReceipt(double now, int64_t bytes, int64_t load) {
  const double trip = latest_.front();
  const double queue = trip - *shortest_;
  // TCP holds data back for a round trip while its own window grows.
  const double allowed = queue_seconds_ + (timely_ ? 0 : *shortest_);
  // What the link would bear, were it never idle.
  double bound = kGrowth * static_cast<double>(load);
  if (queue > allowed / kGrowth) {
    bound = static_cast<double>(load) * (*shortest_ + allowed) / trip;
  }
  if (queue > allowed) {
    window_ = std::clamp(bound, window_ / 2, window_);
  } else if (bound > window_) {
    const double gain = (IsRecent(lost_at_, now) ? kWaryGrowth : kGrowth) - 1;
    window_ = std::min(bound, window_ + gain * static_cast<double>(bytes));
  }
  if (window_ < kLeastWindow * packet_) {
    queue_seconds_ += kAdoptedDelay * (queue - allowed);
  }
  window_ = std::clamp(window_, kLeastWindow * packet_,
                       kMostMessagesInFlight * message_bytes_);
}

void Pace::NoteLoss(double now, int64_t bytes) {
  if (IsRecent(overtaken_at_, now)) return;
  lost_at_ = now;
  // A lossy link need not be a slow one.
  window_ = std::max(window_ - static_cast<double>(bytes),
                     std::min(window_, kModestWindow * packet_));
}

bool Pace::IsRecent(std::optional<double> time, double now) const {
  return time &&
         now - *time < kRecentRoundTrips * (latest_.front() + queue_seconds_);
}

double Pace::round_trip() const {
  return *std::min_element(latest_.begin(), latest_.end());
}

int64_t Pace::portion() const {
  return static_cast<int64_t>(
      std::clamp(window_ / kPortionsInWindow, packet_, message_bytes_));
}

}  // namespace proxmesh::internal::spread
