#include "solver/network/network.h"

namespace proxmesh::internal {
namespace {

constexpr int64_t kQuietRoundsToWatch = 100;

}  // namespace

Network::Network(Sequence& sequence, Mailbox& mailbox, Counters& counters)
    : sequence_(sequence),
      mailbox_(mailbox),
      counters_(counters),
      mixer_(mailbox) {}

void Network::CacheProduct() {
  const int32_t m = sequence_.num_agents();
  Matrix period = Matrix::Identity(m, m);
  Matrix mixed(m, m);
  for (int64_t t = 0; t < sequence_.period(); ++t) {
    const Round& round = sequence_.At(t);
    mixer_.Combine(round, period, mixed);
    period.swap(mixed);
    links_per_period_ += round.num_links();
  }
  product_.emplace(period);
}

void Network::Mix(Matrix& values, int64_t rounds) {
  scratch_.resizeLike(values);
  const int64_t period = sequence_.period();
  while (rounds > 0) {
    if (product_ && rounds >= period && clock() % period == 0) {
      MixPeriods(values, rounds / period);
      rounds %= period;
    } else {
      RunRound(&values, rider_, counters_.rounds);
      --rounds;
    }
  }
}

void Network::MixPeriods(Matrix& values, int64_t periods) {
  product_->Apply(periods, values, scratch_);
  CountSent(periods * links_per_period_ * values.rows());
  const int64_t end = counters_.rounds + periods * sequence_.period();
  while (rider_ != nullptr && rider_->active() && counters_.rounds < end) {
    RunRound(nullptr, rider_, counters_.rounds);
  }
  counters_.rounds = end;
}

bool Network::Carry(Rider& rider, Purpose purpose, int64_t most_rounds) {
  int64_t& counter =
      purpose == Purpose::kMethod ? counters_.rounds : counters_.monitor_rounds;
  for (int64_t k = 0; k < most_rounds && rider.active(); ++k) {
    if (!RunRound(nullptr, &rider, counter)) break;
  }
  return !rider.active();
}

void Network::CompleteMonitoringPeriod() {
  const int64_t period = sequence_.period();
  if (period == 0 || counters_.monitor_rounds == 0) return;
  counters_.monitor_rounds +=
      (period - counters_.monitor_rounds % period) % period;
}

bool Network::RunRound(Matrix* values, Rider* rider, int64_t& counter) {
  // Planned routes need no graph, and a seeded one is costly to draw.
  const bool needs_graph = values != nullptr || !sequence_.known_ahead();
  const Round& round = needs_graph ? sequence_.At(clock()) : no_round_;
  const bool rides = rider != nullptr && rider->active();
  int64_t numbers = 0;
  if (values != nullptr) {
    mixer_.Post(round, *values);
    numbers += round.num_links() * values->rows();
  }
  const int64_t carried = rides ? rider->Post(round) : 0;
  mailbox_.Flush(clock());
  ++counter;
  CountSent(numbers + carried);
  if (values != nullptr) {
    mixer_.Combine(round, *values, scratch_);
    values->swap(scratch_);
  }
  if (rides) rider->Deliver();
  quiet_rounds_ = rides && carried == 0 ? quiet_rounds_ + 1 : 0;
  if (quiet_rounds_ < kQuietRoundsToWatch) return true;
  quiet_rounds_ = 0;
  return sequence_.known_ahead() || !watch_ || !watch_();
}

// Saturates: a cached product can stand for more bytes than 64 bits count.
void Network::CountSent(int64_t numbers) {
  constexpr int64_t kMostBytes = int64_t{1} << 62;
  constexpr int64_t kBytes = sizeof(double);
  counters_.bytes_sent +=
      kBytes * std::min(numbers, (kMostBytes - counters_.bytes_sent) / kBytes);
}

}  // namespace proxmesh::internal
