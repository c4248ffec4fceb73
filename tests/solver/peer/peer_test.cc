// Peers through the public interface, on links that are quick.
#include <atomic>
#include <thread>

#include "tests/solver/peer/ring.h"

namespace proxmesh::test {
namespace {

TEST(Peer, ActsOnArrivalAndNeverWaitsForATimer) {
  for (const int size : {2, 3, 7, 12}) {
    Ring ring(size);
    ring.ExpectOptimum(size);
    EXPECT_LT(ring[0].GetDouble("solve_seconds"), 1e-9);
    EXPECT_LT(ring.now, 1000.3);
    EXPECT_EQ(ring[1].GetString("members"), "0-" + std::to_string(size - 1));
    EXPECT_EQ(ring[1].GetInt("epoch"), 1);
    EXPECT_LE(ring.largest_message, ring[0].GetInt("max_message_bytes"));
    EXPECT_THAT(ring[1].GetString("report"), HasSubstr("messages_sent"));
  }
}

TEST(Peer, MayBeAlone) {
  Peer peer(Bowls::Make(kPeerDimension, 1, 0.3), 0);
  EXPECT_EQ(peer.GetString("status"), "not_started");
  EXPECT_FALSE(peer.Has("objective"));
  EXPECT_EQ(peer.Run([](int, std::string_view) {},
                     [](double) { return std::string(); }),
            Status::kOk);
  EXPECT_THAT(
      peer.Solution(),
      Pointwise(DoubleNear(1e-6), Bowls::Minimizer(kPeerDimension, 1, 0.3)));
  EXPECT_THAT(Refusal([&] { peer.SetOption("job", "late"); }),
              HasSubstr("has started"));
}

TEST(Peer, WeightsMakeAWeightedMean) {
  Ring ring(3, [](int agent, Problem& problem, Options& options) {
    problem.ClearRegularizer();
    options.emplace_back("weight", std::to_string(1 + 10 * agent));
  });
  ring.ExpectEnd(Status::kOk, "converged");
  for (int j = 0; j < kPeerDimension; ++j) {
    double slope = 0;
    for (int i = 0; i < 3; ++i) {
      slope += (1 + 10 * i) / 33.0 * Bowls::Curvature(i, j) *
               (ring[0].Solution()[j] - Bowls::Target(i, j));
    }
    EXPECT_NEAR(slope, 0, 1e-6);
  }
}

TEST(Peer, WaitsForALateAgentAndSaysSo) {
  Ring ring(5);
  std::string log;
  ring[4].SetLogCallback(
      [&](LogLevel, const char* line) { log += line + std::string("\n"); });
  ring.Kill(2);
  ring.RunFor(60);
  for (const int agent : {0, 1, 3, 4}) {
    EXPECT_EQ(ring[agent].GetString("waiting_for"), "2");
  }
  EXPECT_THAT(log, HasSubstr("waiting for agent 2\n"));
  EXPECT_LT(std::count(log.begin(), log.end(), '\n'), 10);
  ring.Start(2);
  ring.ExpectOptimum(5);
}

TEST(Peer, TimesOutWithTheNamesAndTheLastGoodPoint) {
  Ring ring(6);
  ring.RunToIteration(1);
  ring.Kill(3);
  ring.Kill(4);
  ring.ExpectEnd(Status::kTimeout, "waiting for agents 3-4");
  EXPECT_NEAR(ring.now, 1305, 2);
  EXPECT_GE(ring[5].GetInt("measured_iteration"), 1);
  EXPECT_NE(ring[5].Solution(), Doubles(kPeerDimension));
}

TEST(Peer, ARestartedCoordinatorGoesOnFromTheLastAcceptedPoint) {
  std::vector<Doubles> asked;
  Ring ring(4, [&](int agent, Problem& problem, Options&) {
    if (agent != 0) return;
    problem.SetLoss([&](int i, Input x, Output gradient) {
      asked.emplace_back(x.begin(), x.end());
      return Bowls()(i, x, gradient);
    });
  });
  ring.RunToIteration(1);
  const Doubles accepted = ring[2].Solution();
  ring.Start(0);
  asked.clear();
  ring.ExpectOptimum(4);
  EXPECT_THAT(asked.front(), Pointwise(DoubleNear(1e-50), accepted));
}

TEST(Peer, ARestartOpensAnEpochUnlessTheDataIsKnownToBeTheSame) {
  for (const char* id : {"bowls", ""}) {
    Ring ring(4, With({{"data_id", id}}));
    ring.RunToIteration(1);
    ring.Start(3);
    ring.ExpectOptimum(4);
    EXPECT_EQ(ring[0].GetInt("epoch"), *id != '\0' ? 1 : 2);
  }
}

TEST(Peer, AMajorityGoesOnWithoutTheSilent) {
  Ring ring(5, With({{"silence_seconds", "10"}}));
  ring.RunToIteration(1);
  ring.Kill(4);
  ring.ExpectOptimum(4, Status::kPartial);
  EXPECT_EQ(ring[2].GetString("members"), "0-3");
  EXPECT_THAT(ring[2].GetString("message"), HasSubstr("without agent 4"));

  Ring headless(5, With({{"silence_seconds", "10"}}));
  headless.Kill(0);
  headless.ExpectEnd(Status::kPartial, "without agent 0");
  EXPECT_EQ(headless[3].GetInt("coordinator"), 1);

  Ring half(4, With({{"silence_seconds", "10"}}));
  half.Kill(2);
  half.Kill(3);
  half.ExpectEnd(Status::kTimeout, "agents 2-3");
}

// Three on a ring, of whom the last is in its first pass, on another thread.
class LongPass {
 public:
  explicit LongPass(const Options& more)
      : ring(3, [&](int agent, Problem& problem, Options& options) {
          options = more;
          if (agent != 2) return;
          problem.SetLoss([this](int i, Input x, Output gradient) {
            entered_ = true;
            while (!released_) std::this_thread::yield();
            return Bowls()(i, x, gradient);
          });
        }) {
    ring.evaluates_elsewhere = 2;
    ring.Run([&] { return ring[2].GetInt("pass") == 1; });
    worker_ = std::thread([this] { ring[2].Evaluate(); });
    while (!entered_) std::this_thread::yield();
  }
  ~LongPass() { End(); }

  void End() {
    released_ = true;
    if (worker_.joinable()) worker_.join();
    ring.evaluates_elsewhere = -1;
  }

  Ring ring;

 private:
  std::atomic<bool> entered_ = false;
  std::atomic<bool> released_ = false;
  std::thread worker_;
};

TEST(Peer, ALongPassOnAnotherThreadIsNotSilence) {
  LongPass pass({{"silence_seconds", "5"}, {"timeout_seconds", "10"}});
  Ring& ring = pass.ring;
  ring.RunFor(50);
  const int64_t bytes = ring[1].GetInt("bytes_sent");
  const int64_t messages = ring[1].GetInt("messages_sent");
  ring.RunFor(50);
  // Meanwhile only heartbeats go, without a point or a share.
  EXPECT_LT((ring[1].GetInt("bytes_sent") - bytes) /
                (ring[1].GetInt("messages_sent") - messages),
            200);
  pass.End();
  ring.ExpectOptimum(3);
  EXPECT_EQ(ring[0].GetInt("epoch"), 1);
}

TEST(Peer, APassBeyondItsLimitIs) {
  LongPass dropped({{"silence_seconds", "5"}, {"max_pass_seconds", "20"}});
  dropped.ring.RunFor(24);
  EXPECT_EQ(dropped.ring[0].GetString("members"), "0-2");
  dropped.ring.RunFor(3);
  EXPECT_EQ(dropped.ring[0].GetString("status"), "partial");
  EXPECT_EQ(dropped.ring[0].GetString("members"), "0-1");

  LongPass awaited({{"timeout_seconds", "10"}, {"max_pass_seconds", "20"}});
  awaited.ring.ExpectEnd(Status::kTimeout, "waiting for agent 2");
  EXPECT_NEAR(awaited.ring.now, 1030, 1);
}

TEST(Peer, MayLeaveAndComeBack) {
  Ring ring(4);
  ring.RunToIteration(1);
  ring[3].RequestLeave();
  ring.RunFor(60);
  EXPECT_EQ(ring[3].GetString("status"), "stopped");
  EXPECT_EQ(ring[3].GetString("message"), "agent 3 left the team");
  EXPECT_TRUE(ring[3].Has("objective"));
  EXPECT_NE(ring[3].GetString("epoch_id"), ring[0].GetString("epoch_id"));
  EXPECT_EQ(ring[0].GetString("waiting_for"), "3");
  ring.Start(3);
  ring.ExpectOptimum(4);
}

TEST(Peer, AMajorityDoesNotWaitForOneThatHasLeft) {
  for (const int leaver : {0, 4}) {
    Ring ring(5, With({{"silence_seconds", "100"}}));
    ring.RunToIteration(1);
    ring[leaver].RequestLeave();
    ring.RunFor(2);
    EXPECT_EQ(ring[2].GetString("status"), "partial");
    EXPECT_EQ(ring[2].GetString("members"), leaver == 0 ? "1-4" : "0-3");
  }
}

TEST(Peer, RepeatsASlowPassOnlyIfLinksMayBeOneWay) {
  for (const bool one_way : {false, true}) {
    Ring ring(3, [=](int, Problem& problem, Options& options) {
      problem = Bowls::Make(100, 3, 0.3);
      options = {{"one_way_links", one_way ? "1" : "0"}};
    });
    ring[0].SetStart(Doubles(100, 1));
    ring.evaluates_elsewhere = 2;
    ring.RunFor(1);
    ring.largest_message = 0;
    ring.RunFor(20);
    EXPECT_EQ(ring.largest_message > 800, one_way) << ring.largest_message;
    ring.evaluates_elsewhere = -1;
    ring.ExpectOptimum(3);
  }
}

TEST(Peer, RelaysHeartbeatsWithoutCallingBack) {
  Peer peer(Problem(kPeerDimension, 2), 0);
  peer.SetOption("heartbeat_seconds", 1);
  peer.SetLogCallback([](LogLevel, const char* line) { FAIL() << line; });
  for (const double now : {0.0, 0.5, 1.0, 1.5, 2.0}) {
    peer.Relay(now);
    EXPECT_EQ(peer.TakeMessage().has_value(), now == std::floor(now));
  }
}

TEST(Peer, AnEndingOnOneReachesAllWithItsCause) {
  Ring failing(5, [](int agent, Problem& problem, Options&) {
    if (agent != 3) return;
    problem.SetLoss([calls = 0](int i, Input x, Output gradient) mutable {
      if (++calls == 3) throw std::runtime_error("sensor lost");
      return Bowls()(i, x, gradient);
    });
  });
  failing.ExpectEnd(Status::kCallback, "sensor lost");
  EXPECT_THAT(failing[0].GetString("message"), HasSubstr("agent 3"));
  EXPECT_TRUE(failing[0].Has("objective"));

  // None of these needs the coordinator.
  Ring stopped(5);
  stopped.RunToIteration(1);
  stopped.Kill(0);
  stopped[3].RequestStop();
  stopped.ExpectEnd(Status::kStopped, "stopped by the user on agent 3");

  Ring aborted(3);
  aborted[2].Abort("no such file");
  aborted.ExpectEnd(Status::kAborted, "agent 2 gave up: no such file");

  Ring timed(4, With({{"max_seconds", "7"}}, 3));
  timed.Kill(0);
  timed.ExpectEnd(Status::kTimeLimit, "agent 3 reached max_seconds = 7");

  Ring(4, With({{"max_iterations", "1"}}, 2))
      .ExpectEnd(Status::kIterationLimit, "agent 2 reached max_iterations = 1");

  Ring(3, [](int agent, Problem& problem, Options&) {
    if (agent == 2) problem = Bowls::Make(kPeerDimension, 3, 0.3);
    if (agent == 2) problem.SetLoss([](int, Input, Output) {});
  }).ExpectEnd(Status::kMethod, "agent 2: peers need the values");
}

TEST(Peer, ThoseThatDifferSayInWhat) {
  const auto expect = [](Ring&& ring, const std::string& words) {
    ring.Run();
    for (int agent = 0; agent < 5; ++agent) {
      EXPECT_EQ(ring[agent].GetString("status"), "process_mismatch");
      EXPECT_THAT(ring[agent].GetString("message"),
                  AllOf(HasSubstr(words), HasSubstr("agent 3 has")));
    }
  };
  const auto with_problem = [](int n, int m, double l1) {
    return [=](int agent, Problem& problem, Options&) {
      if (agent == 3) problem = Bowls::Make(n, m, l1);
    };
  };
  expect(Ring(5, with_problem(900, 5, 0.3)), "the dimension");
  expect(Ring(5, with_problem(kPeerDimension, 90, 0.3)), "the agent count");
  expect(Ring(5, with_problem(kPeerDimension, 5, 0.4)), "the regularizer");
  expect(Ring(5, With({{"tolerance", "1e-3"}}, 3)), "option tolerance");
  expect(Ring(5, With({{"message_bytes", "200"}}, 3)), "option message_bytes");

  Ring told(5);
  for (int agent = 0; agent < 5; ++agent) {
    told[agent].SetFact("columns",
                        std::string(5000, 'c') + (agent == 3 ? "x" : "y"));
  }
  expect(std::move(told), "the columns");
  Ring lacking(5);
  lacking[3].SetFact("loss", "huber");
  expect(std::move(lacking), "the set of facts");
}

TEST(Peer, CountsAndDropsWhatIsDamagedOrForeign) {
  Ring ring(3);
  Ring other(3, With({{"job", "other"}, {"tolerance", "1"}}));
  other[2].RequestStop();
  other.Run();
  EXPECT_EQ(ring[1].Receive(other[2].MessageFor(), ring.now), kAnyAgent);
  const std::string good(ring[2].MessageFor());
  for (size_t k = 0; k < good.size(); ++k) {
    std::string bad = good;
    bad[k] ^= 4;
    ring[1].Receive(bad, ring.now);
    ring[1].Receive(good.substr(0, k), ring.now);
  }
  EXPECT_EQ(ring[1].GetInt("foreign_messages"), 1);
  EXPECT_EQ(ring[1].GetInt("damaged_messages"), 2 * good.size());
  EXPECT_EQ(ring[1].GetInt("messages_received"), 0);
  ring.ExpectOptimum(3);
}

TEST(Peer, AnEarlierRunsVerdictIsOnlyAStartForOtherData) {
  Ring earlier(3);
  earlier.ExpectOptimum(3);
  const std::string verdict(earlier[2].MessageFor());

  Peer& same = earlier.Start(1);
  same.Receive(verdict, 0);
  EXPECT_EQ(same.GetString("status"), "converged");
  EXPECT_EQ(same.Solution(), earlier[2].Solution());

  Ring later(3, [](int, Problem& problem, Options& options) {
    problem.SetLoss([](int, Input x, Output g) { return Bowls()(0, x, g); });
    options = {{"data_id", "other"}};
  });
  later[1].Receive(verdict, later.now);
  EXPECT_EQ(later[1].GetString("status"), "running");
  EXPECT_FALSE(later[1].Has("objective"));
  EXPECT_EQ(later[1].Solution(), earlier[2].Solution());
  later.ExpectOptimum(1);
}

TEST(Peer, OneThatReturnsAfterAStopNamesItWhenItGivesUp) {
  Ring ring(3, With({{"data_id", ""}}));
  ring.RunToIteration(1);
  ring.Kill(1);
  ring[2].RequestStop();
  ring.RunFor(1);
  ring.Start(1);
  ring.Run();
  EXPECT_EQ(ring[1].GetString("status"), "timeout");
  EXPECT_THAT(ring[1].GetString("message"),
              HasSubstr("without this agent: stopped by the user on agent 2"));
}

TEST(Peer, AStopWaitsALittleForOneThatWasDropped) {
  Ring ring(3, With({{"silence_seconds", "1"}}));
  ring.Kill(2);
  ring.Run([&] { return ring[0].GetString("members") == "0-1"; });
  ring[0].RequestStop();
  ring.RunFor(2);
  ring.Start(2);
  ring.ExpectEnd(Status::kStopped, "stopped by the user on agent 0");
}

TEST(Peer, ReportsTheProblemThatItStartedWith) {
  Problem problem = Bowls::Make(kPeerDimension, 2, 0.3);
  Peer peer(problem, 0);
  peer.MessageFor();
  const std::string report = peer.GetString("report");
  problem.ClearRegularizer();
  EXPECT_EQ(peer.GetString("report"), report);
}

TEST(Peer, TwoCoordinatorsWithOneNumberDoNotFightForEver) {
  const Problem problem = Bowls::Make(kPeerDimension, 3, 0.3);
  Peer twins[] = {{problem, 0}, {problem, 0}};
  Peer between(problem, 1);
  for (int turn = 0; turn < 500; ++turn) {
    Peer& twin = twins[turn % 2];
    twin.Receive(between.MessageFor(), 0);
    proxmesh_peer_poll(twin.handle(), 0, nullptr, nullptr);
    between.Receive(twin.MessageFor(), 0);
  }
  EXPECT_THAT(between.GetString("message"), HasSubstr("the same number"));
}

TEST(Peer, TwinsOfAnyNumberEndTheTeam) {
  for (const int number : {0, 1, 2}) {
    // All hear all. The twins have the same data, so no sum is amiss.
    const Problem problem = Bowls::Make(kPeerDimension, 3, 0.3);
    Peer peers[] = {
        {problem, 0}, {problem, 1}, {problem, 2}, {problem, number}};
    for (Peer& peer : peers) peer.SetOption("data_id", "bowls");
    for (int step = 0; step < 50; ++step) {
      for (Peer& peer : peers) {
        proxmesh_peer_poll(peer.handle(), 0.05 * step, nullptr, nullptr);
        peer.Evaluate();
        while (const auto message = peer.TakeMessage()) {
          const std::string bytes(message->bytes);
          for (Peer& other : peers) other.Receive(bytes, 0.05 * step);
        }
      }
    }
    for (const Peer& peer : peers) {
      EXPECT_EQ(peer.GetString("status"), "process_mismatch");
      EXPECT_THAT(peer.GetString("message"),
                  HasSubstr("the same number, " + std::to_string(number)));
    }
  }
}

TEST(Peer, ARestartedCoordinatorThatHasHeardAStatusCountsOn) {
  Ring ring(3);
  ring.RunToIteration(1);
  ring[1].Relay(ring.now += 1);
  Peer& restarted = ring.Start(0);
  std::string heartbeat;
  while (const auto message = ring[1].TakeMessage()) heartbeat = message->bytes;
  restarted.Receive(heartbeat, ring.now);
  restarted.Poll(ring.now);
  EXPECT_EQ(restarted.GetInt("epoch"), 2);
  ring.ExpectOptimum(3);
}

TEST(Peer, TheEpochIdTellsARestartedCoordinatorsEpochsApart) {
  Ring ring(3);
  EXPECT_EQ(ring[1].GetString("epoch_id"), "");
  ring.ExpectOptimum(3);
  const std::string first = ring[1].GetString("epoch_id");
  EXPECT_EQ(ring[2].GetString("epoch_id"), first);
  Peer& restarted = ring.Start(0);
  restarted.Poll(0);
  EXPECT_EQ(restarted.GetInt("epoch"), ring[1].GetInt("epoch"));
  EXPECT_NE(restarted.GetString("epoch_id"), first);
}

}  // namespace
}  // namespace proxmesh::test
