// Peers through the public interface, with bytes on a ring and a made-up clock.
#ifndef PROXMESH_TESTS_SOLVER_PEER_RING_H_
#define PROXMESH_TESTS_SOLVER_PEER_RING_H_

#include <map>
#include <memory>
#include <set>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {

constexpr int kPeerDimension = 4;

// Without a rate, messages arrive at once. Time passes only while nothing else
// happens.
class Ring {
 public:
  using Adjust = std::function<void(int agent, Problem&, Options&)>;

  explicit Ring(int size, Adjust adjust = nullptr)
      : adjust_(std::move(adjust)),
        peers_(size),
        status_(size),
        free_at_(size) {
    for (int agent = 0; agent < size; ++agent) Start(agent);
  }

  Peer& Start(int agent) {
    Problem problem(kPeerDimension, size());
    problem.SetLoss(Bowls(), agent);
    problem.SetL1(0.3);
    Options options = {{"data_id", "bowls"}};
    if (adjust_) adjust_(agent, problem, options);
    peers_[agent] = std::make_unique<Peer>(problem, agent);
    for (const auto& [name, value] : options)
      peers_[agent]->SetOption(name, value);
    status_[agent] = Status::kRunning;
    return *peers_[agent];
  }
  void Kill(int agent) { peers_[agent] = nullptr; }

  // Until the condition holds, or all have ended.
  void Run(const std::function<bool()>& until = [] { return false; }) {
    while (!until()) {
      ASSERT_LT(now, 1e4);
      double next = HUGE_VAL;
      for (int agent = 0; agent < size(); ++agent) {
        if (Running(agent)) next = std::min(next, Act(agent));
      }
      if (next == HUGE_VAL) return;
      if (!in_flight_.empty()) next = std::min(next, in_flight_.begin()->first);
      now = std::max(now, next);
      while (!in_flight_.empty() && in_flight_.begin()->first <= now) {
        const auto [from, to, bytes] =
            std::move(in_flight_.extract(in_flight_.begin()).mapped());
        if (!Running(to)) continue;
        EXPECT_THAT(peers_[to]->Receive(bytes, now),
                    testing::AnyOf(from, kAnyAgent));
      }
    }
  }
  void RunFor(double seconds) {
    Run([this, end = now + seconds] { return now >= end; });
  }
  void RunToIteration(int iteration) {
    Run([=] { return peers_[2]->GetInt("iterations") >= iteration; });
  }

  // Of all that are up.
  void ExpectEnd(Status status, const std::string& words) {
    Run();
    for (int agent = 0; agent < size(); ++agent) {
      if (!peers_[agent]) continue;
      EXPECT_EQ(status_[agent], status) << agent;
      EXPECT_THAT(peers_[agent]->GetString("message"), HasSubstr(words));
      EXPECT_EQ(peers_[agent]->Solution(), peers_[1]->Solution());
    }
  }
  void ExpectOptimum(int members, Status status = Status::kOk) {
    ExpectEnd(status, "converged");
    const Doubles x = peers_[1]->Solution();
    EXPECT_THAT(x, Pointwise(DoubleNear(1e-6),
                             Bowls::Minimizer(static_cast<int>(x.size()),
                                              members, 0.3)));
  }

  Peer& operator[](int agent) { return *peers_[agent]; }

  double now = 1000;
  double rate = HUGE_VAL;  // Of each agent, in bytes a second.
  int64_t largest_message = 0;
  int evaluates_elsewhere = -1;

 private:
  int size() const { return static_cast<int>(peers_.size()); }
  bool Running(int agent) const {
    return peers_[agent] && status_[agent] == Status::kRunning;
  }

  // Returns when the peer wants to act next.
  double Act(int agent) {
    Peer& peer = *peers_[agent];
    double next = 0;
    int32_t due = 0;
    status_[agent] = static_cast<Status>(
        proxmesh_peer_poll(peer.handle(), now, &next, &due));
    while (const auto message = peer.TakeMessage()) {
      largest_message = std::max<int64_t>(
          largest_message, static_cast<int64_t>(message->bytes.size()));
      free_at_[agent] = std::max(free_at_[agent], now) +
                        static_cast<double>(message->bytes.size()) / rate;
      for (const int to :
           std::set{(agent + 1) % size(), (agent + size() - 1) % size()}) {
        if (message->recipient == to || message->recipient == kAnyAgent) {
          in_flight_.emplace(
              free_at_[agent],
              std::tuple(agent, to, std::string(message->bytes)));
        }
      }
    }
    if (due == 0 || agent == evaluates_elsewhere) return next;
    proxmesh_peer_evaluate(peer.handle());
    return now;
  }

  Adjust adjust_;
  std::vector<std::unique_ptr<Peer>> peers_;
  std::vector<Status> status_;
  std::vector<double> free_at_;
  std::multimap<double, std::tuple<int, int, std::string>> in_flight_;
};

inline Ring::Adjust With(const Options& more, int only = -1) {
  return [=](int agent, Problem&, Options& options) {
    if (only >= 0 && agent != only) return;
    options.insert(options.end(), more.begin(), more.end());
  };
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_SOLVER_PEER_RING_H_
