// One list of numbers from each agent, end to end, on their way to the root.
// They differ in length and are never merged, so every process keeps one table
// with a place for each, and a list that stays in its process does not move.
#ifndef PROXMESH_SOLVER_NETWORK_COLLECTION_H_
#define PROXMESH_SOLVER_NETWORK_COLLECTION_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"
#include "solver/network/mailbox.h"

namespace proxmesh::internal {

class Collection {
 public:
  // Every process must give the same lengths.
  Collection(Mailbox& mailbox, const std::vector<double>& lengths)
      : mailbox_(mailbox), starts_(1, 0) {
    for (const double length : lengths)
      starts_.push_back(starts_.back() + static_cast<int64_t>(length));
    numbers_.setZero(starts_.back());
  }

  Vector& numbers() { return numbers_; }
  int64_t StartOf(int32_t agent) const { return starts_[agent]; }

  // Passes the lists of the agents from `first` to before `end` over a link,
  // and returns how many numbers they hold.
  int64_t Pass(int32_t from, int32_t to, int32_t first, int32_t end) {
    const Placement& placement = mailbox_.placement();
    const int64_t count = starts_[end] - starts_[first];
    if (count == 0 || placement.IsLocal(from) == placement.IsLocal(to))
      return count;
    double* place = numbers_.data() + starts_[first];
    if (placement.IsLocal(from)) {
      mailbox_.Send(placement.HostOf(to), place, count);
    } else {
      arrivals_.push_back(
          {place, count, mailbox_.Expect(placement.HostOf(from), count)});
    }
    return count;
  }

  // After the round's exchange.
  void Deliver() {
    for (const Arrival& arrival : arrivals_) {
      std::copy_n(mailbox_.Received(arrival.ticket), arrival.count,
                  arrival.place);
    }
    arrivals_.clear();
  }

 private:
  struct Arrival {
    double* place;
    int64_t count;
    Mailbox::Ticket ticket;
  };

  Mailbox& mailbox_;
  std::vector<int64_t> starts_;
  Vector numbers_;
  std::vector<Arrival> arrivals_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_COLLECTION_H_
