// The solve loop, under every method that converges.
#include <atomic>
#include <thread>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

class Loop : public testing::TestWithParam<const char*> {
 protected:
  Solver Make(const Problem& problem) const {
    return MakeSolver(problem, Graph::Named("ring", problem.num_agents()),
                      {{"method", GetParam()}});
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, Loop,
                         testing::Values("newton", "next", "dpg"));

TEST_P(Loop, SolvesWithOneAgentOrOneCoordinate) {
  for (const auto& [n, m] : {std::pair(1, 1), {4, 1}, {1, 5}}) {
    Solver solver = Make(Bowls::Make(n, m, 0.01));
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(n, m, 0.01)));
    EXPECT_EQ(solver.GetInt("bytes_sent") > 0, m > 1);
  }
}

TEST_P(Loop, StepsGiveWhatARunGives) {
  Solver run = Make(Sigmoid(5).Make());
  Solver stepped = Make(Sigmoid(5).Make());
  EXPECT_EQ(stepped.GetString("status"), "not_started");
  EXPECT_EQ(run.Run(), Status::kOk);
  int steps = 1;
  while (stepped.Step() == Status::kRunning) ++steps;
  EXPECT_EQ(stepped.GetString("status"), "converged");
  EXPECT_EQ(steps, run.GetInt("iterations"));
  EXPECT_EQ(stepped.Solution(), run.Solution());
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_EQ(steps, run.GetInt("iterations"));
}

TEST_P(Loop, EachLimitHasItsStatusAndTheRunContinues) {
  const Sigmoid loss(5);
  Solver solver = Make(loss.Make());
  solver.SetOption("max_iterations", 0);
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  EXPECT_NEAR(solver.GetDouble("stationarity"),
              loss.Stationarity(solver.Solution()), 1e-14);
  EXPECT_THAT(solver.GetString("warnings"), HasSubstr("raise max_iterations"));
  solver.SetOption("max_iterations", 100000);
  solver.SetOption("max_rounds", 22);
  EXPECT_EQ(solver.Run(), Status::kRoundLimit);
  EXPECT_THAT(solver.GetInt("rounds"), AllOf(testing::Gt(15), testing::Le(22)));
  solver.SetOption("max_rounds", 0);
  solver.SetOption("max_seconds", 1e-12);
  EXPECT_EQ(solver.Run(), Status::kTimeLimit);
  solver.SetOption("max_seconds", 0);
  EXPECT_EQ(solver.Run(), Status::kOk);
  solver.SetOption("tolerance", 1e-11);
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_LE(loss.Stationarity(solver.Solution()), 1e-11);
}

TEST_P(Loop, ALimitIsNotReportedWithinTheTolerance) {
  Solver solver = Make(Sigmoid(5).Make());
  solver.SetOption("max_iterations", 3);
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  solver.SetOption("tolerance", 10);
  EXPECT_EQ(solver.Run(), Status::kOk);
}

TEST_P(Loop, TheUserCanStopAndContinue) {
  Solver solver = Make(Sigmoid(5).Make());
  solver.RequestStop();
  EXPECT_EQ(solver.Run(), Status::kStopped);
  EXPECT_EQ(solver.GetInt("iterations"), 0);
  solver.SetIterationCallback([](const SolverView& view) {
    return view.GetInt("iterations") == 3 ? Action::kStop : Action::kContinue;
  });
  EXPECT_EQ(solver.Run(), Status::kStopped);
  EXPECT_EQ(solver.GetInt("iterations"), 3);
  EXPECT_EQ(solver.Run(), Status::kOk);
}

TEST_P(Loop, ANewWeightReachesALiveSolver) {
  Problem problem = Bowls::Make(6, 5, 0.3);
  Solver solver = Make(problem);
  for (const double weight : {0.3, 2.5, 0.05}) {
    problem.SetL1(weight);
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(6, 5, weight)));
    EXPECT_EQ(solver.GetString("warnings"), "");
  }
}

TEST_P(Loop, WarnsOfAWeightThatZeroesTheSolution) {
  Solver solver = Make(Bowls::Make(2, 2, 50));
  EXPECT_EQ(solver.Run(), Status::kOk);
  // The gradient at zero is largest in x_1: (3 * 1 + 1 * 1.1) / 2.
  EXPECT_NEAR(solver.GetDouble("largest_useful_weight"), 2.05, 1e-9);
  EXPECT_THAT(solver.GetString("warnings"), HasSubstr("all zero"));
}

TEST_P(Loop, ABadLossNamesAgentAndIterationAndKeepsTheEstimates) {
  for (const bool fatal : {false, true}) {
    bool broken = false;
    const Sigmoid loss(5);
    Problem problem = loss.Make();
    problem.SetLoss(
        [&](int i, Input x, Output gradient) {
          if (broken && fatal) throw std::runtime_error("sensor lost");
          const double value = loss(i, x, gradient);
          if (broken) gradient[1] = NAN;
          return value;
        },
        3);
    Solver solver = Make(problem);
    solver.Step();
    solver.Step();
    const std::vector<Doubles> before = Estimates(solver, 5);
    broken = true;
    EXPECT_THROW(solver.Run(), std::runtime_error);
    EXPECT_EQ(solver.GetString("status"),
              fatal ? "callback_failed" : "not_finite");
    EXPECT_THAT(solver.GetString("message"),
                AllOf(HasSubstr("agent 3"), HasSubstr("iteration 3"),
                      HasSubstr(fatal ? "sensor lost" : "NaN")));
    EXPECT_EQ(Estimates(solver, 5), before);
    broken = false;
    EXPECT_EQ(solver.Run(), Status::kOk);
  }
}

TEST_P(Loop, ThreadsAreOptInAndChangeNoBit) {
  const Sigmoid loss(5);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> elsewhere = false;
  Problem problem = loss.Make();
  problem.SetLoss([&](int i, Input x, Output gradient) {
    if (std::this_thread::get_id() != caller) elsewhere = true;
    // A cheap loss stays on the calling thread.
    std::this_thread::sleep_for(std::chrono::microseconds(20));
    return loss(i, x, gradient);
  });
  Solver one = Make(problem);
  one.Run();
  EXPECT_FALSE(elsewhere);
  Solver three = Make(problem);
  three.SetOption("threads", 3);
  three.Run();
  EXPECT_TRUE(elsewhere);
  EXPECT_EQ(three.Solution(), one.Solution());
}

TEST_P(Loop, SeparateSolvesShareAProblemAcrossThreads) {
  Problem problem(Sigmoid::kDimension, 5);
  problem.SetLoss(Sigmoid(5));
  problem.SetTotalVariation(0.02);
  Solver here = Make(problem);
  Solver there = Make(problem);
  std::thread other([&] { there.Run(); });
  EXPECT_EQ(here.Run(), Status::kOk);
  other.join();
  EXPECT_EQ(there.Solution(), here.Solution());
}

TEST_P(Loop, LogsATableThatEndsAtTheResult) {
  Solver solver = Make(Sigmoid(5).Make());
  std::vector<std::string> lines;
  solver.SetLogCallback(
      [&](LogLevel, const char* line) { lines.emplace_back(line); });
  solver.Run();
  ASSERT_GT(lines.size(), 3U);
  EXPECT_THAT(lines.front(), HasSubstr("stationarity"));
  EXPECT_EQ(std::stoi(lines[1]), 0);
  size_t used = 0;
  EXPECT_EQ(std::stoi(lines.back(), &used),
            solver.GetInt("measured_iteration"));
  EXPECT_NEAR(std::stod(lines.back().substr(used)),
              solver.GetDouble("objective"), 1e-11);
}

TEST(Options, OneThatTheMethodIgnoresDrawsAWarning) {
  Solver solver =
      MakeSolver(Bowls::Make(2, 2, 0), SlowPath(2), {{"step", "0.1"}});
  solver.Run();
  EXPECT_EQ(solver.GetString("warnings"),
            "the option step has no effect on the method newton");
  solver.SetOption("method", "next");
  solver.SetStart({0, 0});
  solver.Run();
  EXPECT_EQ(solver.GetString("warnings"), "");
}

TEST(Options, RefusalsNameTheOptionItsValueAndTheRule) {
  Solver solver(Bowls::Make(2, 2, 0), SlowPath(2));
  const auto refusal = [&](const char* name, const char* value) {
    return Refusal([&] { solver.SetOption(name, value); });
  };
  EXPECT_THAT(refusal("tolerence", "1"), HasSubstr("did you mean 'tolerance'"));
  EXPECT_THAT(refusal("step", "-1"),
              HasSubstr("step is '-1', but must be in [0, inf)"));
  EXPECT_THAT(refusal("step", "nan"), HasSubstr("must be in"));
  EXPECT_THAT(refusal("step", "0,5"), HasSubstr("must be a number"));
  EXPECT_THAT(refusal("history", "2.5"), HasSubstr("must be a whole number"));
  EXPECT_THAT(refusal("method", "auto|newton"), HasSubstr("must be one of"));
  EXPECT_EQ(solver.GetOption("step"), "0");
  EXPECT_EQ(refusal("max_iterations", "1e3"), "no error");
  EXPECT_EQ(solver.GetOption("max_iterations"), "1000");
}

}  // namespace
}  // namespace proxmesh::test
