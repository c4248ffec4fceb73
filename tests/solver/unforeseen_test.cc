// Solves on a sequence that is not known ahead.
#include <unistd.h>

#include <cstdio>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

// A path of five, whose last agent is away in these rounds. `watch` sees each.
Graph PathWithAnAbsence(
    int64_t from, int64_t to,
    const std::function<void(int64_t)>& watch = [](int64_t) {}) {
  return Graph::FromCallback(5, [=](int64_t t) {
    watch(t);
    Round round = {{{0, 1}, {1, 2}, {2, 3}}};
    if (t < from || t >= to) round.links.push_back({3, 4});
    return round;
  });
}

TEST(Unforeseen, AutoTakesNewton) {
  for (const Direction direction :
       {Direction::kUndirected, Direction::kDirected}) {
    Solver solver(Sigmoid(7).Make(), UnforeseenRing(7, direction));
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_EQ(solver.GetString("method"), "newton");
    EXPECT_LE(Sigmoid(7).Stationarity(solver.Solution()), 1e-6);
    EXPECT_LT(solver.GetInt("gradient_evaluations"), 40);
  }
}

TEST(Unforeseen, NewtonResumesFromAnyRoundWithTheSameBits) {
  const std::string path =
      testing::TempDir() + "proxmesh_unforeseen_" + std::to_string(getpid());
  const Problem problem = Sigmoid(6).Make();
  const Graph graph = UnforeseenRing(6, Direction::kDirected);
  Solver whole(problem, graph);
  whole.Run();
  for (int limit = 1; limit < 60; ++limit) {
    Solver first = MakeSolver(
        problem, graph,
        {{"max_rounds", std::to_string(limit)}, {"checkpoint", path}});
    ASSERT_EQ(first.Run(), Status::kRoundLimit);
    EXPECT_EQ(first.GetInt("rounds"), limit);
    Solver second(problem, graph);
    ASSERT_TRUE(second.LoadCheckpoint(path));
    EXPECT_EQ(second.Run(), Status::kOk);
    EXPECT_EQ(second.Solution(), whole.Solution());
    EXPECT_EQ(second.GetInt("rounds"), whole.GetInt("rounds"));
  }
  std::remove(path.c_str());
}

// Release 1.0 wrote the file after 13 iterations, with method=auto, while the
// first gradients were on their way to agent 0. It must never be regenerated.
TEST(Unforeseen, AVersionOneCheckpointResumesWithNext) {
  const Problem problem = Bowls::Make(4, 6, 0.3);
  const Graph graph = UnforeseenRing(6, Direction::kDirected);
  Solver resumed(problem, graph);
  ASSERT_TRUE(resumed.LoadCheckpoint(Fixture("v1_next_gathering")));
  EXPECT_EQ(resumed.GetInt("iterations"), 13);
  while (!resumed.Has("objective")) resumed.Step();
  // What release 1.0 makes of that gather.
  EXPECT_NEAR(resumed.GetDouble("objective"), 1.6709246714692831, 1e-14);
  EXPECT_EQ(resumed.Run(), Status::kOk);
  EXPECT_EQ(resumed.GetString("method"), "next");
  EXPECT_THAT(resumed.Solution(),
              Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 6, 0.3)));
}

TEST(Unforeseen, AStopRequestEndsTheWaitForAnAgentThatLeft) {
  for (const char* method : {"auto", "next", "prox-dgd"}) {
    for (const int64_t leaves : {0, 3, 6, 10, 14, 21, 30}) {
      SCOPED_TRACE(method + (" " + std::to_string(leaves)));
      Solver* running = nullptr;
      int64_t last_round = 0;
      Solver solver = MakeSolver(Sigmoid(5).Make(),
                                 PathWithAnAbsence(leaves, 2000,
                                                   [&](int64_t t) {
                                                     last_round = t;
                                                     if (t == 500)
                                                       running->RequestStop();
                                                   }),
                                 {{"method", method}});
      running = &solver;
      EXPECT_EQ(solver.Run(), Status::kStopped);
      EXPECT_LT(last_round, 800);
      EXPECT_THAT(solver.GetString("message"), testing::Not(HasSubstr("nan")));
      // What is reported was measured at the solution.
      if (solver.Has("stationarity")) {
        EXPECT_NEAR(solver.GetDouble("stationarity"),
                    Sigmoid(5).Stationarity(solver.Solution()), 1e-12);
      }
      if (method == std::string("prox-dgd")) continue;
      EXPECT_EQ(solver.Run(), Status::kOk);
      EXPECT_LE(Sigmoid(5).Stationarity(solver.Solution()), 1e-6);
    }
  }
}

TEST(Unforeseen, ATimeLimitEndsItToo) {
  for (const char* method : {"auto", "next"}) {
    Solver solver = MakeSolver(
        Sigmoid(5).Make(),
        PathWithAnAbsence(20, INT64_MAX, [](int64_t) { usleep(20); }),
        {{"method", method}, {"max_seconds", "0.05"}});
    EXPECT_EQ(solver.Run(), Status::kTimeLimit);
    EXPECT_LT(solver.GetInt("rounds") + solver.GetInt("monitor_rounds"), 3000);
  }
}

}  // namespace
}  // namespace proxmesh::test
