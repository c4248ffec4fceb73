// Peer::Run, with a thread for each of two peers.
#include <gtest/gtest.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "tests/bindings/cpp/expect_error.h"

namespace proxmesh {
namespace {

class Inbox {
 public:
  void Put(std::string_view bytes) {
    const std::lock_guard lock(mutex_);
    messages_.emplace_back(bytes);
    arrived_.notify_one();
  }

  std::string Take(double seconds) {
    std::unique_lock lock(mutex_);
    if (!arrived_.wait_for(lock, std::chrono::duration<double>(seconds),
                           [&] { return !messages_.empty(); })) {
      return {};
    }
    std::string bytes = std::move(messages_.front());
    messages_.pop_front();
    return bytes;
  }

 private:
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<std::string> messages_;
};

class CppPeers : public testing::Test {
 protected:
  CppPeers() {
    problem.SetLoss([](int agent, auto x, auto gradient) {
      const double residual = x[0] - 4 * agent;
      if (!gradient.empty()) gradient[0] = residual;
      return residual * residual / 2;
    });
    for (Peer& peer : peers) peer.SetOption("timeout_seconds", 60);
  }

  std::future<Status> Start(int agent) {
    return std::async(std::launch::async, [this, agent] {
      return peers[agent].Run(
          [&](int, std::string_view bytes) { inboxes[1 - agent].Put(bytes); },
          [&](double seconds) { return inboxes[agent].Take(seconds); });
    });
  }

  Problem problem = Problem(1, 2);
  Peer peers[2] = {{problem, 0}, {problem, 1}};
  Inbox inboxes[2];
};

TEST_F(CppPeers, FindTheWeightedMeanAfterALinkHasThrown) {
  peers[1].SetOption("weight", 3);
  const auto unplugged = [](auto...) -> std::string {
    throw std::range_error("unplugged");
  };
  EXPECT_THROW(peers[0].Run(unplugged, unplugged), std::range_error);
  auto other = Start(1);
  EXPECT_EQ(Start(0).get(), Status::kOk);
  EXPECT_EQ(other.get(), Status::kOk);
  EXPECT_NEAR(peers[0].Solution()[0], 3, 1e-6);
  EXPECT_EQ(peers[1].Solution(), peers[0].Solution());
}

TEST_F(CppPeers, ALossThrowsOnceTheOtherKnows) {
  problem.SetLoss(
      [](int, auto, auto) -> double { throw std::range_error("no sensor"); },
      1);
  auto other = Start(0);
  EXPECT_THROW(Start(1).get(), std::range_error);
  EXPECT_ERROR(other.get(), Status::kCallback, "no sensor");
}

TEST_F(CppPeers, ALogThrowsOnceTheOtherKnows) {
  peers[1].SetLogCallback(
      [](LogLevel, const char*) { throw std::range_error("disk full"); });
  auto other = Start(0);
  EXPECT_THROW(Start(1).get(), std::range_error);
  EXPECT_ERROR(other.get(), Status::kAborted, "agent 1 gave up: disk full");
}

}  // namespace
}  // namespace proxmesh
