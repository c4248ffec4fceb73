// Peers through the public interface, with large items and small or slow links.
#include "tests/solver/peer/ring.h"

namespace proxmesh::test {
namespace {

// A vector has 8 n bytes.
Ring::Adjust Wide(int n, int m, const Options& more = {}) {
  return [=](int, Problem& problem, Options& options) {
    problem = Bowls::Make(n, m, 0.3);
    options.insert(options.end(), more.begin(), more.end());
  };
}

int64_t BytesOf(Ring& ring, int size) {
  int64_t bytes = 0;
  for (int agent = 0; agent < size; ++agent) {
    bytes += ring[agent].GetInt("bytes_sent");
  }
  return bytes;
}

// g_i = |x - t|^2 / 2, where L1 leaves only every 1,250th coordinate.
Problem MostlyZero(int n, int m) {
  Problem problem(n, m);
  problem.SetLoss([](int i, Input x, Output gradient) {
    double value = 0;
    for (int j = 0; j < x.size(); ++j) {
      const double residual = x[j] - (j % 1250 == 0 ? 3 + i : 0.1);
      value += residual * residual / 2;
      if (!gradient.empty()) gradient[j] = residual;
    }
    return value;
  });
  problem.SetL1(0.5);
  return problem;
}

TEST(ThinLinks, MessageBytesBoundsEveryMessageAndChangesNoBit) {
  Ring whole(3, Wide(100, 3));
  whole.ExpectOptimum(3);
  for (const int bytes : {200, 1400}) {
    Ring ring(3, Wide(100, 3, {{"message_bytes", std::to_string(bytes)}}));
    EXPECT_EQ(ring[0].GetInt("max_message_bytes"), bytes);
    ring.ExpectOptimum(3);
    EXPECT_LE(ring.largest_message, bytes);
    EXPECT_EQ(ring[0].Solution(), whole[0].Solution());
    EXPECT_LT(ring[0].GetDouble("solve_seconds"), 1e-9);
  }
  Peer peer(Bowls::Make(4, 3, 0.3), 0);
  EXPECT_THAT(Refusal([&] { peer.SetOption("message_bytes", 199); }),
              HasSubstr("message_bytes is 199, but must be 0 or at least 200"));
  EXPECT_EQ(peer.GetOption("message_bytes"), "0");
}

TEST(ThinLinks, WithoutItAMessageStillFitsADatagram) {
  Ring ring(2, [](int, Problem& problem, Options&) {
    problem = MostlyZero(40'000, 2);
  });
  ring.ExpectEnd(Status::kOk, "converged");
  EXPECT_THAT(ring.largest_message,
              AllOf(testing::Gt(50'000), testing::Le(60'000)));
}

// Two peers whose host calls get_message_for, `burst` times in a row. Returns
// the largest message of each.
std::pair<size_t, size_t> Converse(Peer& first, Peer& second, int burst) {
  size_t largest[2] = {};
  Peer* peers[] = {&first, &second};
  for (int turn = 0; second.GetString("status") != "converged"; ++turn) {
    if (turn == 10'000) throw std::runtime_error("the solve does not end");
    const int from = turn % 2;
    const double now = 10.0 * turn;  // Each has forgotten the other.
    peers[from]->Poll(now);
    peers[from]->Evaluate();
    peers[from]->Poll(now);
    for (int k = 0; k < burst; ++k) {
      const std::string_view bytes = peers[from]->MessageFor(1 - from);
      largest[from] = std::max(largest[from], bytes.size());
      peers[1 - from]->Receive(bytes, now);
    }
  }
  return {largest[0], largest[1]};
}

TEST(ThinLinks, PiecesOutlastAContactHoweverShort) {
  const Problem problem = Bowls::Make(100, 2, 0.3);
  for (const int burst : {1, 3, 50}) {
    Peer peers[] = {{problem, 0}, {problem, 1}};
    for (Peer& peer : peers) {
      peer.SetOption("message_bytes", 200);
      peer.SetOption("linger_seconds", 1000);
    }
    const auto [down, up] = Converse(peers[0], peers[1], burst);
    EXPECT_LE(std::max(down, up), 200);
    EXPECT_THAT(peers[1].Solution(),
                Pointwise(DoubleNear(1e-6), Bowls::Minimizer(100, 2, 0.3)));
  }
}

TEST(ThinLinks, AMostlyZeroPointIsSmall) {
  const Problem problem = MostlyZero(100'000, 2);
  Peer peers[] = {{problem, 0}, {problem, 1}};
  const auto [announcement, share] = Converse(peers[0], peers[1], 1);
  EXPECT_LT(announcement, 5000);
  EXPECT_GT(share, 800'000);
  EXPECT_LE(share, peers[0].GetInt("max_message_bytes"));
  EXPECT_EQ(peers[1].GetInt("nonzeros"), 80);
  EXPECT_NEAR(peers[1].Solution()[1250], 3, 1e-6);
}

TEST(ThinLinks, AHostThatOnlyBroadcastsWorksWithOneThatTakesMessages) {
  const Problem problem = MostlyZero(20'000, 2);
  Peer beacon(problem, 0);
  Peer other(problem, 1);
  other.SetOption("one_way_links", 0);
  for (double now = 0; other.Poll(now) == Status::kRunning; now += 0.1) {
    ASSERT_LT(now, 30);
    beacon.Poll(now);
    beacon.Evaluate();
    other.Evaluate();
    while (const auto message = other.TakeMessage()) {
      beacon.Receive(message->bytes, now);
    }
    other.Receive(beacon.MessageFor(), now);
  }
  EXPECT_NEAR(other.Solution()[0], 3, 1e-6);
}

// A vector takes 8 s, which is longer than the silence, the time-out and the
// linger.
TEST(ThinLinks, SlownessCostsOnlyTimeAndIsNamed) {
  const auto adjust = [](int, Problem& problem, Options& options) {
    problem = MostlyZero(10'000, 3);
    problem.ClearRegularizer();
    options = {{"silence_seconds", "2"},
               {"timeout_seconds", "5"},
               {"linger_seconds", "2"}};
  };
  Ring quick(3, adjust);
  quick.ExpectEnd(Status::kOk, "converged");
  Ring slow(3, adjust);
  slow.rate = 10'000;
  std::string log;
  slow[0].SetLogCallback(
      [&](LogLevel, const char* line) { log += line + std::string("\n"); });
  slow.RunFor(5);
  EXPECT_THAT(slow[0].GetString("delays"),
              testing::ContainsRegex("the link from agent 1 is slow: [1-5].* "
                                     "of 80 kB have arrived, at [5-9].* kB/s"));
  EXPECT_THAT(slow[1].GetString("delays"),
              HasSubstr("link to agent 0 is slow"));
  slow.ExpectEnd(Status::kOk, "converged");
  EXPECT_EQ(slow[1].Solution(), quick[1].Solution());
  EXPECT_EQ(slow[1].GetInt("epoch"), 1);
  EXPECT_THAT(log, AllOf(HasSubstr("is slow"), Not(HasSubstr("waiting"))));
  // Each pass has a share from two agents, and a point for two, as has the end.
  const int64_t vectors = 4 * slow[0].GetInt("gradient_evaluations");
  EXPECT_LT(BytesOf(slow, 3), 1.5 * 80'000 * vectors);
}

TEST(ThinLinks, HeartbeatsTakeASmallShareOfALink) {
  Ring ring(4, With({{"one_way_links", "0"}}));
  ring.rate = 300;  // Less than five heartbeats a second need.
  ring.Kill(3);
  ring.RunFor(100);
  const int64_t before = ring[1].GetInt("bytes_sent");
  ring.RunFor(100);
  EXPECT_LT(ring[1].GetInt("bytes_sent") - before, 100 * ring.rate / 4);
  ring.Start(3);
  ring.ExpectOptimum(4);
}

}  // namespace
}  // namespace proxmesh::test
