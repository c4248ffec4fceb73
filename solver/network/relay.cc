#include "solver/network/relay.h"

#include <algorithm>
#include <numeric>

namespace proxmesh::internal {

Relay::Relay(Network& network, int64_t gather_size, int64_t message_size)
    : network_(network),
      mailbox_(network.mailbox()),
      placement_(network.placement()),
      message_(Vector::Zero(message_size)) {
  Sequence& sequence = network.sequence();
  if (sequence.known_ahead()) {
    router_.emplace(sequence);
    buffers_.setZero(gather_size, placement_.num_local());
  } else {
    blocks_.emplace(
        mailbox_, buffers_,
        [this](const double* from, double* into) { Merge(from, into); });
    frontier_.emplace(sequence);
    found_route_.reserve(placement_.num_agents());
    buffers_.setZero(gather_size, placement_.num_agents());
  }
}

void Relay::StartGather(int64_t num_maxima, int64_t num_sums) {
  num_maxima_ = num_maxima;
  if (blocks_) blocks_->Start(num_maxima + num_sums);
  if (collection_ != nullptr) {
    next_held_.resize(placement_.num_agents());
    std::iota(next_held_.begin(), next_held_.end(), 0);
  }
  Start(Phase::kGather, num_maxima + num_sums);
}

void Relay::StartBroadcast(int64_t size) { Start(Phase::kBroadcast, size); }

void Relay::Start(Phase phase, int64_t size) {
  phase_ = phase;
  size_ = size;
  first_round_ = network_.clock();
  FindRoute();
  FinishIfDone();
}

void Relay::FindRoute() {
  next_hop_ = 0;
  if (router_) {
    route_ = phase_ == Phase::kGather ? &router_->ToRoot(first_round_)
                                      : &router_->FromRoot(first_round_);
  } else {
    frontier_->Reset();
    found_route_.clear();
    route_ = &found_route_;
  }
}

int64_t Relay::RoundsAhead(int64_t first_round, bool with_gather) {
  const int64_t gather =
      with_gather ? RoundsOf(router_->ToRoot(first_round)) : 0;
  return gather + RoundsOf(router_->FromRoot(first_round + gather));
}

int64_t Relay::Post(const Round& round) {
  if (by_blocks()) return blocks_->Post(round, collection_);
  const int64_t offset = network_.clock() - first_round_;
  if (frontier_) frontier_->Grow(round, round.outgoing(), offset, found_route_);
  tickets_.clear();
  int64_t listed = 0;
  for (end_hop_ = next_hop_;
       end_hop_ < route_->size() && (*route_)[end_hop_].offset == offset;
       ++end_hop_) {
    const Hop& hop = (*route_)[end_hop_];
    if (collection_ != nullptr && phase_ == Phase::kGather)
      listed += PassLists(hop);
    if (placement_.IsLocal(hop.from) == placement_.IsLocal(hop.to)) continue;
    if (placement_.IsLocal(hop.to)) {
      tickets_.push_back(mailbox_.Expect(placement_.HostOf(hop.from), size_));
    } else {
      mailbox_.Send(placement_.HostOf(hop.to),
                    phase_ == Phase::kGather ? Buffer(hop.from) : message(),
                    size_);
    }
  }
  return static_cast<int64_t>(end_hop_ - next_hop_) * size_ + listed;
}

int64_t Relay::PassLists(const Hop& hop) {
  int64_t count = 0;
  int32_t agent = hop.from;
  do {
    count += collection_->Pass(hop.from, hop.to, agent, agent + 1);
    agent = next_held_[agent];
  } while (agent != hop.from);
  std::swap(next_held_[hop.from], next_held_[hop.to]);
  return count;
}

void Relay::Deliver() {
  if (collection_ != nullptr) collection_->Deliver();
  if (by_blocks()) blocks_->Deliver();
  auto ticket = tickets_.begin();
  for (; !by_blocks() && next_hop_ < end_hop_; ++next_hop_) {
    const Hop& hop = (*route_)[next_hop_];
    if (!placement_.IsLocal(hop.to)) continue;
    const bool local = placement_.IsLocal(hop.from);
    if (phase_ == Phase::kGather) {
      Merge(local ? Buffer(hop.from) : mailbox_.Received(*ticket++),
            Buffer(hop.to));
    } else if (!local) {
      std::copy_n(mailbox_.Received(*ticket++), size_, message());
    }
  }
  FinishIfDone();
}

void Relay::Merge(const double* from, double* into) const {
  for (int64_t j = 0; j < num_maxima_; ++j)
    into[j] = std::max(into[j], from[j]);
  if (merger_ && size_ > num_maxima_)
    return merger_(from + num_maxima_, into + num_maxima_);
  for (int64_t j = num_maxima_; j < size_; ++j) into[j] += from[j];
}

void Relay::FinishIfDone() {
  const int32_t m = placement_.num_agents();
  const int32_t unheard = by_blocks() ? blocks_->FirstMissing() : -1;
  if (by_blocks() ? unheard < 0 : next_hop_ + 1 == static_cast<size_t>(m)) {
    if (by_blocks()) blocks_->Finish();
    phase_ = Phase::kIdle;
    return;
  }
  const Sequence& sequence = network_.sequence();
  if (router_ || network_.clock() - first_round_ < Patience(sequence)) return;
  if (by_blocks()) FailUnreached(sequence, first_round_, unheard, kRootAgent);
  FailUnreached(sequence, first_round_, kRootAgent, frontier_->FirstMissing());
}

void Relay::Visit(Archive& archive) {
  archive.Integer("relay.phase", phase_, 2);
  if (phase_ == Phase::kIdle) return;
  const bool gathers = phase_ == Phase::kGather;
  archive.Integer("relay.size", size_,
                  gathers ? buffers_.rows() : message_.size(), 1);
  archive.Integer("relay.first_round", first_round_, network_.clock());
  if (gathers) {
    archive.Integer("relay.num_maxima", num_maxima_, size_);
    archive.Array("relay.buffers", buffers_);
  } else {
    archive.Array("relay.message", message_);
  }
  if (archive.loading()) FindRoute();
  if (by_blocks()) {
    blocks_->Visit(archive);
  } else if (frontier_) {
    VisitFoundRoute(archive);
  } else if (archive.loading()) {
    const int64_t offset = network_.clock() - first_round_;
    archive.Check(offset < RoundsOf(*route_), "relay.first_round");
    while ((*route_)[next_hop_].offset < offset) ++next_hop_;
  }
}

// Of past hops, only the order in which they reached agents still matters.
void Relay::VisitFoundRoute(Archive& archive) {
  const int32_t m = placement_.num_agents();
  archive.Integer("relay.hops", next_hop_, m - 2);
  std::vector<int32_t> reached(next_hop_);
  for (size_t k = 0; k < found_route_.size(); ++k) {
    reached[k] = found_route_[k].to;
  }
  archive.Array("relay.reached", reached);
  if (!archive.loading()) return;
  std::vector<bool> seen(m);
  seen[kRootAgent] = true;
  for (const int32_t agent : reached) {
    archive.Check(agent >= 0 && agent < m && !seen[agent], "relay.reached");
    seen[agent] = true;
    frontier_->Join(agent);
    found_route_.push_back({0, kRootAgent, agent});
  }
}

}  // namespace proxmesh::internal
