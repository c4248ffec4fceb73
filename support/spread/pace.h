// What one link bears, learned from round trips and losses. The window, which
// is the most that may be in flight, seeks the size at which the link is busy
// and a message queues for no longer than a given time.
#ifndef PROXMESH_SUPPORT_SPREAD_PACE_H_
#define PROXMESH_SUPPORT_SPREAD_PACE_H_

#include <array>
#include <cstdint>
#include <optional>

namespace proxmesh::internal::spread {

class Pace {
 public:
  // `timely` says that even one long queue would do harm.
  Pace(int64_t message_bytes, double queue_seconds, bool timely);

  void NoteRoundTrip(double seconds);
  // After that: so many bytes have left the link, which had `load` in flight
  // when the last of them set out.
  void NoteReceipt(double now, int64_t bytes, int64_t load);
  void NoteLoss(double now, int64_t bytes);
  // One message has overtaken another, so what seems lost may only be late.
  void NoteOvertaking(double now) { overtaken_at_ = now; }

  bool measured() const { return shortest_.has_value(); }
  // The least of the latest few, since a host may have been busy once.
  double round_trip() const;
  int64_t window() const { return static_cast<int64_t>(window_); }
  // For the pieces in one message.
  int64_t portion() const;

 private:
  bool IsRecent(std::optional<double> time, double now) const;

  double message_bytes_;
  double packet_;  // The least portion.
  double queue_seconds_;
  bool timely_;
  double window_;
  std::array<double, 3> latest_ = {};  // Round trips, the newest first.
  std::optional<double> shortest_;     // That of an empty link.
  std::optional<double> lost_at_;
  std::optional<double> overtaken_at_;
};

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_PACE_H_
