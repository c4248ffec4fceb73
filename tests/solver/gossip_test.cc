// Steps and monitoring of the gossip methods.
#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

TEST(Gossip, AnAutomaticStepSolvesTheSigmoidFromZero) {
  const Sigmoid loss(6);
  for (const char* method : {"dpg", "next"}) {
    Solver solver = MakeSolver(loss.Make(), Graph::RandomPeriodic(6, 3, 2),
                               {{"method", method}});
    ASSERT_EQ(solver.Run(), Status::kOk) << method;
    const Doubles x = solver.Solution();
    EXPECT_LE(loss.Stationarity(x), 1e-6);
    EXPECT_NEAR(loss.Stationarity(x), solver.GetDouble("stationarity"), 1e-14);
    EXPECT_GT(std::count(x.begin(), x.end(), 0.0), 0);
    for (const Doubles& estimate : Estimates(solver, 6)) {
      EXPECT_THAT(estimate, Pointwise(DoubleNear(1e-5), x));
    }
  }
}

TEST(Gossip, TheStepBacksOffFromAnUnderstatedConstant) {
  // The sigmoid's bounded gradient makes too long a step circle, not blow up.
  for (const char* method : {"dpg", "next"}) {
    const Options options = {{"method", method}, {"lipschitz", "0.002"}};
    Solver circling = MakeSolver(Sigmoid(6).Make(), SlowPath(6), options);
    EXPECT_EQ(circling.Run(), Status::kOk) << method;
    Solver exploding = MakeSolver(Bowls::Make(4, 6, 0.3), SlowPath(6), options);
    EXPECT_EQ(exploding.Run(), Status::kOk) << method;
    EXPECT_THAT(exploding.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 6, 0.3)));
  }
}

TEST(Gossip, TheStepBacksOffFromASlowInstability) {
  // On a directed ring the agents swing apart while their mean still descends.
  constexpr int kAgents = 14;
  Graph ring(kAgents, Direction::kDirected);
  std::vector<Link> links(kAgents);
  for (int i = 0; i < kAgents; ++i) links[i] = {i, (i + 1) % kAgents};
  ring.AddRound(links);
  Problem problem = Bowls::Make(4, kAgents, 0.3);
  for (int with_value = 1; with_value >= 0; --with_value) {
    Solver solver = MakeSolver(problem, ring, {{"method", "next"}});
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, kAgents, 0.3)));
    problem.SetLoss([](int i, Input x, Output g) { Bowls()(i, x, g); });
  }
}

TEST(Gossip, TheStepBacksOffFromOutsideTheDomain) {
  Problem problem(1, 4);
  problem.SetLoss([](int i, Input x, Output gradient) {
    if (x[0] <= 0) throw OutsideDomain();
    gradient[0] = 10 + i - 1 / x[0];
  });
  Solver solver(problem, Graph::Named("ring", 4));
  solver.SetStart({5.0});
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_NEAR(solver.Solution()[0], 1 / 11.5, 1e-7);
}

// As in a trace of contacts: one pair meets, and stays together for a while.
Round LongMeetings(int64_t t) {
  constexpr int kAgents = 12;
  const auto meeting = static_cast<int>(t / 40 % (kAgents * 5));
  const int i = meeting * 5 % kAgents;
  return {{{i, (i + 1 + meeting % 5) % kAgents}}};
}

TEST(Gossip, NextTakesOneStepOnKnownAndUnforeseenRounds) {
  Graph known(12);
  for (int t = 0; t < 40 * 60; ++t) known.AddRound(LongMeetings(t).links);
  std::vector<double> steps;
  for (const Graph& graph :
       {std::move(known), Graph::FromCallback(12, LongMeetings)}) {
    Solver solver =
        MakeSolver(Bowls::Make(4, 12, 0.3), graph, {{"method", "next"}});
    for (int k = 0; k < 1100; ++k) solver.Step();
    steps.push_back(solver.GetDouble("step"));
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 12, 0.3)));
  }
  EXPECT_EQ(steps[0], steps[1]);
}

TEST(Gossip, NextsStepFollowsTheSpectrumOfARing) {
  constexpr int kAgents = 16;
  double lag = 0;
  for (int k = 1; k < kAgents; ++k) {
    const double e = (1 + 2 * std::cos(2 * M_PI * k / kAgents)) / 3;
    lag += e * e / (1 - e * e) / kAgents;
  }
  Solver solver = MakeSolver(
      Bowls::Make(4, kAgents, 0.3), Graph::Named("ring", kAgents),
      {{"method", "next"}, {"lipschitz", "1000"}, {"max_iterations", "2100"}});
  solver.Run();
  EXPECT_NEAR(solver.GetDouble("step") * 1000 * lag, 0.72, 0.1);
}

TEST(Gossip, NoGivenStepOfNextIsTwiceAsFastOnWellConditionedLosses) {
  const Problem problem = Bowls::Make(4, 16, 0.3);
  const Graph path = Graph::Named("path", 16);
  Solver automatic = MakeSolver(problem, path, {{"method", "next"}});
  ASSERT_EQ(automatic.Run(), Status::kOk);
  for (int halvings = 3; halvings < 10; ++halvings) {
    Solver given = MakeSolver(problem, path, {{"method", "next"}});
    given.SetOption("step", std::ldexp(1.0, -halvings));
    given.SetOption("max_iterations", automatic.GetInt("iterations") / 2);
    EXPECT_EQ(given.Run(), Status::kIterationLimit) << halvings;
  }
}

TEST(Gossip, ARisingObjectiveIsCalledDivergence) {
  Solver solver = MakeSolver(
      Bowls::Make(4, 12, 0.3), Graph::FromCallback(12, LongMeetings),
      {{"method", "next"}, {"step", "0.8"}, {"max_iterations", "30"}});
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  EXPECT_THAT(solver.GetString("warnings"), HasSubstr("seems to diverge"));
}

TEST(Gossip, ReportsNoInitialObjective) {
  const Problem problem = Bowls::Make(4, 6, 0);
  double at_zero = 0;
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 4; ++j) {
      at_zero += Bowls::Curvature(i, j) * std::pow(Bowls::Target(i, j), 2) / 12;
    }
  }
  for (const std::string method :
       {"next", "dpg", "prox-dgd", "newton", "peers"}) {
    Solver solver = MakeSolver(problem, SlowPath(6),
                               {{"method", method}, {"max_iterations", "20"}});
    solver.Run();
    if (method == "newton" || method == "peers") {
      EXPECT_NEAR(solver.GetDouble("initial_objective"), at_zero, 1e-14);
    } else {
      EXPECT_FALSE(solver.Has("initial_objective")) << method;
    }
  }
}

TEST(Gossip, AGivenStepIsUsedAsGiven) {
  Solver solver = MakeSolver(Bowls::Make(4, 6, 0.3), SlowPath(6),
                             {{"method", "dpg"}, {"step", "50"}});
  EXPECT_THAT(RunRefusal(solver),
              AllOf(HasSubstr("not_finite"), HasSubstr("step is too long")));
  EXPECT_EQ(solver.GetDouble("step"), 50);
  EXPECT_EQ(solver.Solution(), Doubles(4, 0));
  solver.SetOption("step", 0.1);
  EXPECT_EQ(solver.Run(), Status::kOk);
}

TEST(Gossip, AGivenStepThatCirclesStalls) {
  Solver solver = MakeSolver(Sigmoid(6).Make(), SlowPath(6),
                             {{"method", "dpg"}, {"step", "100"}});
  EXPECT_EQ(solver.Run(), Status::kStalled);
  EXPECT_THAT(solver.GetString("warnings"), HasSubstr("shorter step"));
}

TEST(Gossip, NextNeverRoundsAcrossABound) {
  Problem problem(1, 10);
  problem.SetLoss([](int, Input x, Output gradient) {
    gradient[0] = 1 + std::sqrt(x[0] - 1.3);
  });
  problem.SetBounds({1.3}, {});
  Solver solver(problem, Graph::Named("complete", 10));
  solver.SetStart({5.0});
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_EQ(solver.Solution()[0], 1.3);
}

TEST(Gossip, BiasedMethodsAreNotReportedAsConverged) {
  for (const Options& options : std::vector<Options>{
           {{"method", "prox-dgd"}},
           {{"method", "dpg"}, {"consensus_schedule", "fixed"}}}) {
    Solver solver = MakeSolver(Sigmoid(6).Make(), SlowPath(6), options);
    EXPECT_EQ(solver.Run(), Status::kStalled);
    EXPECT_GT(solver.GetDouble("disagreement"), 1e-4);
    EXPECT_THAT(solver.GetString("warnings"), HasSubstr("settles near"));
  }
}

TEST(Gossip, ADiminishingStepIsSlower) {
  const auto stationarity = [](const char* decay) {
    Solver solver = MakeSolver(
        Sigmoid(6).Make(), Graph::Named("ring", 6),
        {{"method", "next"}, {"step_decay", decay}, {"max_iterations", "300"}});
    solver.Run();
    return solver.GetDouble("stationarity");
  };
  EXPECT_GT(stationarity("0.6"), 10 * stationarity("0"));
}

TEST(Gossip, MonitoringChangesNoIterate) {
  for (const char* method : {"dpg", "next", "prox-dgd"}) {
    for (const Graph& graph : {SlowPath(6), Graph::Named("random_matchings", 6),
                               UnforeseenRing(6)}) {
      const auto run = [&](const char* interval) {
        Solver solver = MakeSolver(Sigmoid(6).Make(), graph,
                                   {{"method", method},
                                    {"step", "0.1"},
                                    {"max_iterations", "60"},
                                    {"check_interval", interval}});
        solver.Run();
        return Estimates(solver, 6);
      };
      EXPECT_EQ(run("1"), run("1000")) << method;
    }
  }
}

TEST(Gossip, MeasuringAtALimitShiftsNoGraph) {
  const Options options = {{"method", "next"}, {"step", "0.1"}};
  Solver whole = MakeSolver(Sigmoid(6).Make(), SlowPath(6), options);
  Solver pieces = MakeSolver(Sigmoid(6).Make(), SlowPath(6), options);
  for (const int limit : {7, 19, 50}) {
    pieces.SetOption("max_iterations", limit);
    EXPECT_EQ(pieces.Run(), Status::kIterationLimit);
  }
  whole.SetOption("max_iterations", 50);
  whole.Run();
  EXPECT_EQ(Estimates(pieces, 6), Estimates(whole, 6));
}

TEST(Gossip, ALimitReturnsTheMeasuredMean) {
  const Sigmoid loss(3);
  Problem problem = loss.Make();
  problem.SetBounds({0.1}, {0.1}, {5, 1});
  Solver solver = MakeSolver(problem, SlowPath(3),
                             {{"method", "next"}, {"max_iterations", "9"}});
  solver.Run();
  const std::vector<Doubles> x = Estimates(solver, 3);
  const Doubles mean = solver.Solution();
  double disagreement = 0;
  for (int j = 0; j < Sigmoid::kDimension; ++j) {
    EXPECT_NEAR(mean[j], (x[0][j] + x[1][j] + x[2][j]) / 3, 1e-15);
    for (const Doubles& own : x) {
      disagreement = std::max(disagreement, std::abs(own[j] - mean[j]));
    }
  }
  EXPECT_EQ(mean[5], 0.1);  // Where (0.1 + 0.1 + 0.1) / 3 is not.
  EXPECT_EQ(solver.GetDouble("disagreement"), disagreement);
  EXPECT_EQ(solver.GetInt("measured_iteration"), 9);
}

TEST(Gossip, NextSolvesDirectedSequencesAndTheOthersRefuse) {
  Graph lopsided(5, Direction::kDirected);
  lopsided.AddRound({{0, 1}, {0, 2}, {0, 3}, {3, 4}});
  lopsided.AddRound({{1, 2}, {2, 3}, {4, 0}});
  for (const char* method : {"dpg", "prox-dgd"}) {
    Solver solver =
        MakeSolver(Bowls::Make(4, 5, 0.3), lopsided, {{"method", method}});
    EXPECT_THAT(RunRefusal(solver), AllOf(HasSubstr("unsuitable_method"),
                                          HasSubstr("method=next")));
  }
  for (const Graph& graph :
       {std::move(lopsided), Graph::Named("exponential", 5),
        UnforeseenRing(5, Direction::kDirected)}) {
    Solver solver =
        MakeSolver(Bowls::Make(4, 5, 0.3), graph, {{"method", "next"}});
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 5, 0.3)));
  }
}

TEST(Gossip, AnUnforeseenSequenceIsHeldToItsPromise) {
  Graph slow = UnforeseenRing(10);
  slow.DeclareConnectivity(3);
  Solver hasty(Bowls::Make(2, 10, 0.1), slow);
  EXPECT_THAT(RunRefusal(hasty), HasSubstr("breaks the declared connectivity"));

  const Graph split = Graph::FromCallback(3, [](int64_t) {
    return Round{{{0, 1}}};
  });
  Solver waiting =
      MakeSolver(Bowls::Make(2, 3, 0.1), split, {{"max_iterations", "5"}});
  EXPECT_THAT(RunRefusal(waiting),
              HasSubstr("news from agent 2 does not reach agent 0"));
}

}  // namespace
}  // namespace proxmesh::test
