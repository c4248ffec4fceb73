#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

// Agent i holds the terms that couple x_i and x_{i+1}.
double RosenbrockTerm(int i, Input x, Output gradient, Output matrix) {
  const double valley = x[i + 1] - x[i] * x[i];
  std::fill(gradient.begin(), gradient.end(), 0.0);
  gradient[i] = -400 * valley * x[i] - 2 * (1 - x[i]);
  gradient[i + 1] = 200 * valley;
  if (!matrix.empty()) {
    matrix[i * x.size() + i] = 1200 * x[i] * x[i] - 400 * x[i + 1] + 2;
    matrix[i * x.size() + i + 1] = -400 * x[i];
    matrix[(i + 1) * x.size() + i + 1] = 200;
  }
  return 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
}

const std::vector<Options> kNewtonModels = {
    {}, {{"curvature", "0"}}, {{"curvature", "0"}, {"dense_limit", "0"}}};

TEST(Newton, ReachesRosenbrocksMinimizerInABox) {
  constexpr int kAgents = 4;
  Problem problem(kAgents + 1, kAgents);
  problem.SetLoss([](int i, Input x, Output gradient) {
    return RosenbrockTerm(i, x, gradient, {});
  });
  problem.SetCurvature(RosenbrockTerm);
  // The box shuts out the other local minimum, near x_0 = -1.
  problem.SetBounds(Doubles(kAgents + 1, -0.2), Doubles(kAgents + 1, 2));
  for (const Options& options : kNewtonModels) {
    Solver solver = MakeSolver(problem, SlowPath(kAgents), options);
    solver.SetStart({-1.2, 1, -1.2, 1, 3});
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(), testing::Each(DoubleNear(1, 1e-5)));
  }
}

TEST(Newton, LandsExactlyOnABoundThatCutsRosenbrocksValley) {
  Problem problem(2, 3);
  const auto loss = [](int, Input x, Output gradient, Output matrix = {}) {
    return RosenbrockTerm(0, x, gradient, matrix);
  };
  problem.SetLoss(loss);
  problem.SetCurvature(loss);
  problem.SetBounds({-2, -2}, {0.5, 2});
  for (const Options& options : kNewtonModels) {
    Solver solver =
        MakeSolver(problem, Graph::Named("exponential", 3), options);
    solver.SetStart({-1.2, 1});
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                testing::ElementsAre(0.5, DoubleNear(0.25, 1e-8)));
  }
}

TEST(Newton, IsStationaryForEveryKindOfRegularizer) {
  const Sigmoid loss(4);
  const std::vector<std::function<void(Problem&)>> regularizers = {
      [](Problem&) {},
      [](Problem& p) { p.SetElasticNet(0.02, 0.1); },
      [](Problem& p) { p.SetL2Norm(0.05); },
      [](Problem& p) {
        p.SetGroupLasso(0.04, {0, 0, 1, 1, 2, 2}, 0.01);
      },
      [](Problem& p) { p.SetTotalVariation(0.02); },
      [](Problem& p) { p.SetNuclearNorm(0.05, 2); },
      [](Problem& p) { p.SetL1Ball(1); },
      [](Problem& p) { p.SetL2Ball(1); },
      [](Problem& p) { p.SetSimplex(2); },
      [](Problem& p) {
        p.SetHalfSpace({1, -1, 0, 1, 0, 0}, -1);
      },
      [](Problem& p) { SetL1ByCallback(p, 0.02); },
      [](Problem& p) {
        p.SetL2Norm(0.05);
        p.SetNonnegative();
      }};
  for (size_t kind = 0; kind < regularizers.size(); ++kind) {
    Problem problem(Sigmoid::kDimension, 4);
    problem.SetLoss(loss);
    regularizers[kind](problem);
    for (const char* dense_limit : {"300", "0"}) {
      SCOPED_TRACE(std::to_string(kind) + " " + dense_limit);
      Solver solver =
          MakeSolver(problem, SlowPath(4),
                     {{"dense_limit", dense_limit}, {"tolerance", "1e-9"}});
      EXPECT_EQ(solver.Run(), Status::kOk);
      EXPECT_LT(solver.GetInt("gradient_evaluations"), 80);
      const Doubles x = solver.Solution();
      Doubles moved = x;
      for (int i = 0; i < 4; ++i) {
        const Doubles gradient = problem.EvaluateGradient(i, x);
        for (size_t j = 0; j < x.size(); ++j) moved[j] -= gradient[j] / 4;
      }
      EXPECT_THAT(problem.EvaluateProx(1, moved),
                  Pointwise(DoubleNear(1e-9), x));
    }
  }
}

TEST(Newton, BacksOffFromOutsideTheDomain) {
  for (const bool by_infinity : {false, true}) {
    Problem problem(1, 4);
    problem.SetLoss([=](int i, Input x, Output gradient) {
      if (x[0] <= 0 && by_infinity) return HUGE_VAL;
      if (x[0] <= 0) throw OutsideDomain();
      gradient[0] = 100 + i - 1 / x[0];
      return (100 + i) * x[0] - std::log(x[0]);
    });
    Solver solver(problem, SlowPath(4));
    EXPECT_THAT(RunRefusal(solver), HasSubstr("outside_domain"));
    solver.SetStart({0.7});
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_NEAR(solver.Solution()[0], 1 / 101.5, 1e-9);
  }
}

// Agent 2's loss is 100 x - log x, or its gradient, and NaN where x < edge.
Problem WithNanBelow(double edge, bool in_gradient) {
  Problem problem(1, 4);
  const auto loss = [=](int i, Input x, Output gradient, Output matrix = {}) {
    const bool broken = i == 2 && x[0] < edge;
    const double at = std::max(x[0], 1e-9);
    gradient[0] = broken && in_gradient ? NAN : 100 - 1 / at;
    if (!matrix.empty()) matrix[0] = 1 / (at * at);
    return broken && !in_gradient ? NAN : 100 * at - std::log(at);
  };
  problem.SetLoss(loss);
  problem.SetCurvature(loss);
  return problem;
}

TEST(Newton, BacksOffFromANanUnlessNoShorterStepEscapes) {
  std::vector<Options> models = kNewtonModels;
  models.push_back({{"method", "peers"}});
  for (const Options& options : models) {
    for (const std::string part : {"value", "gradient"}) {
      SCOPED_TRACE(part + testing::PrintToString(options));
      const auto run = [&](double edge) {
        Solver solver = MakeSolver(WithNanBelow(edge, part == "gradient"),
                                   SlowPath(4), options);
        solver.SetStart({0.7});
        return solver;
      };
      Solver escapes = run(0);
      EXPECT_EQ(escapes.Run(), Status::kOk);
      EXPECT_NEAR(escapes.Solution()[0], 0.01, 1e-9);
      // The start is NaN, then every step, and then those to the minimum.
      for (const double edge : {1.0, 0.7, 0.3}) {
        Solver trapped = run(edge);
        EXPECT_THAT(RunRefusal(trapped),
                    AllOf(HasSubstr("not_finite"),
                          HasSubstr(part + " of agent 2's loss is NaN")));
      }
    }
  }
}

TEST(Newton, ApproximateSlopesEndAtThePrecisionLimitWithAWarning) {
  // They belong to a minimum that lies 0.01 further on.
  const auto loss = [](int, Input x, Output gradient, Output matrix = {}) {
    gradient[0] = x[0] - 1.01;
    if (!matrix.empty()) matrix[0] = 1;
    return 1 + (x[0] - 1) * (x[0] - 1) / 2;
  };
  Problem problem(1, 2);
  problem.SetLoss(loss);
  problem.SetCurvature(loss);
  for (const Options& options : kNewtonModels) {
    Solver solver = MakeSolver(problem, SlowPath(2), options);
    solver.SetStart({1.001});
    EXPECT_EQ(solver.Run(), Status::kPrecisionLimit);
    EXPECT_THAT(solver.GetString("warnings"), HasSubstr("only approximate"));
    EXPECT_FALSE(solver.Has("criterion"));
    EXPECT_NEAR(solver.Solution()[0], 1, 0.01);
  }
}

// Bowls times a factor, with no regularizer.
Problem ScaledBowls(double factor) {
  Problem problem(4, 5);
  problem.SetLoss([factor](int i, Input x, Output gradient) {
    const double value = Bowls()(i, x, gradient);
    for (double& entry : gradient) entry *= factor;
    return factor * value;
  });
  return problem;
}

TEST(Newton, SaysWhenRoundingIsInTheWay) {
  Solver solver(ScaledBowls(1e15), SlowPath(5));
  EXPECT_EQ(solver.Run(), Status::kPrecisionLimit);
  EXPECT_GT(solver.GetDouble("stationarity"), 1e-6);
  EXPECT_THAT(solver.Solution(),
              Pointwise(DoubleNear(1e-12), Bowls::Minimizer(4, 5, 0)));
}

TEST(Newton, ScaleFreeTestsIgnoreTheScale) {
  for (const char* test :
       {"relative_step_tolerance", "relative_decrease_tolerance"}) {
    for (const double factor : {1e-15, 1e15}) {
      Solver solver = MakeSolver(ScaledBowls(factor), SlowPath(5),
                                 {{"tolerance", "0"}, {test, "1e-6"}});
      EXPECT_EQ(solver.Run(), Status::kOk);
      EXPECT_EQ(solver.GetString("criterion"), test);
      EXPECT_THAT(solver.Solution(),
                  Pointwise(DoubleNear(1e-4), Bowls::Minimizer(4, 5, 0)));
    }
  }
}

TEST(Newton, LimitedMemoryLearnsEachCoordinatesScale) {
  constexpr int kDimension = 400;
  const auto unit = [](int j) { return std::pow(10, j % 7 * 0.5 - 1.5); };
  Problem problem(kDimension, 2);
  problem.SetLoss([&](int i, Input x, Output gradient) {
    double value = 0;
    for (int j = 0; j < kDimension; ++j) {
      const double residual = unit(j) * x[j] - Bowls::Target(i, j % 5);
      value += Bowls::Curvature(0, j) * residual * residual / 2;
      gradient[j] = Bowls::Curvature(0, j) * unit(j) * residual;
    }
    return value;
  });
  Solver solver = MakeSolver(problem, SlowPath(2), {{"max_iterations", "600"}});
  EXPECT_EQ(solver.Run(), Status::kOk);
  const Doubles x = solver.Solution();
  for (int j = 0; j < kDimension; ++j) {
    EXPECT_NEAR(unit(j) * x[j], Bowls::Target(0, j % 5) + 0.05, 1e-4);
  }
}

TEST(Newton, DoubtsAModelThatIsTooStiffBeforeItEnds) {
  // The first step learns the stiff curvature, under which x_1 cannot move.
  Problem problem(2, 2);
  problem.SetLoss([](int, Input x, Output gradient) {
    gradient[0] = 1e18 * (x[0] - 0.3);
    gradient[1] = x[1] - 5;
    return 1 + (gradient[0] * (x[0] - 0.3) + gradient[1] * gradient[1]) / 2;
  });
  for (const Options& options :
       std::vector<Options>{{},
                            {{"dense_limit", "0"}},
                            {{"relative_decrease_tolerance", "1e-10"}}}) {
    Solver solver = MakeSolver(problem, SlowPath(2), options);
    solver.SetStart({1, 1});
    EXPECT_TRUE(IsSolved(solver.Run()));
    EXPECT_NEAR(solver.Solution()[1], 5, 1e-4);
  }
}

TEST(Newton, StartsWhereTheCurvatureHasAllButVanished) {
  Problem problem(1, 2);
  const auto loss = [](int, Input x, Output gradient, Output matrix = {}) {
    gradient[0] = std::tanh(x[0]);
    if (!matrix.empty()) matrix[0] = std::pow(std::cosh(x[0]), -2);
    return std::log(std::cosh(x[0]));
  };
  problem.SetLoss(loss);
  problem.SetCurvature(loss);
  Solver solver(problem, SlowPath(2));
  solver.SetStart({200.0});
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_NEAR(solver.Solution()[0], 0, 1e-6);
}

TEST(Newton, AWrongGradientIsNotThePrecisionLimit) {
  const auto uphill = [](int i, Input x, Output gradient, Output matrix = {}) {
    for (int j = 0; j < matrix.size(); j += 5) matrix[j] = 1;
    const double value = Bowls()(i, x, gradient);
    for (double& entry : gradient) entry = -entry;
    return value;
  };
  Problem problem(4, 5);
  problem.SetLoss(uphill);
  problem.SetCurvature(uphill);
  for (const Options& options : kNewtonModels) {
    Solver solver = MakeSolver(problem, SlowPath(5), options);
    EXPECT_EQ(solver.Run(), Status::kSearchFailed);
    EXPECT_THAT(solver.GetString("warnings"),
                HasSubstr("contradict its gradient"));
    EXPECT_EQ(solver.Solution(), Doubles(4, 0));
  }
}

TEST(Newton, AnUnboundedObjectiveIsAnError) {
  Problem problem(1, 2);
  problem.SetLoss([](int, Input x, Output gradient) {
    gradient[0] = 1;
    return x[0];
  });
  Solver solver(problem, SlowPath(2));
  EXPECT_THAT(RunRefusal(solver), HasSubstr("no minimum"));
}

TEST(Newton, CurvatureSolvesAQuadraticInAFewPasses) {
  Problem problem = Bowls::Make(30, 5, 0.3);
  Bowls::AddCurvature(problem);
  Solver solver(problem, Graph::Named("random_matchings", 5));
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_LE(solver.GetInt("gradient_evaluations"), 4);
  EXPECT_THAT(solver.Solution(),
              Pointwise(DoubleNear(1e-6), Bowls::Minimizer(30, 5, 0.3)));
}

TEST(Newton, AutoSaysWhyItFallsBackOnNext) {
  const auto expect_next = [](const Problem& problem, const Graph& graph,
                              const char* reason) {
    Solver solver = MakeSolver(problem, graph, {{"method", "newton"}});
    EXPECT_THAT(RunRefusal(solver),
                AllOf(HasSubstr(reason), HasSubstr("method=next")));
    solver.SetOption("method", "auto");
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_EQ(solver.GetString("method"), "next");
    EXPECT_THAT(solver.GetString("report"), HasSubstr(reason));
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 4, 0)));
    return solver.Has("objective");
  };
  Problem problem(4, 4);
  problem.SetLoss(Bowls());
  problem.SetProx([](double, Input v, Output z) {
    std::copy(v.begin(), v.end(), z.begin());
  });
  EXPECT_FALSE(expect_next(problem, SlowPath(4), "prox comes without a value"));
  problem.ClearRegularizer();
  problem.SetLoss([](int i, Input x, Output g) { Bowls()(i, x, g); }, 2);
  EXPECT_FALSE(expect_next(problem, SlowPath(4), "loss comes without a value"));
}

TEST(Newton, AFarStartDoesNotMakeTheObjectiveCountAsZero) {
  const Doubles units = {1e14, 1e-7};
  Problem problem(2, 1);
  problem.SetLoss([&](int, Input x, Output gradient) {
    double value = 1;
    for (int j = 0; j < 2; ++j) {
      const double residual = x[j] * units[j] - 2;
      value += residual * residual;
      if (!gradient.empty()) gradient[j] = 2 * units[j] * residual;
    }
    return value;
  });
  Solver solver(problem, Graph::Named("ring", 1));
  solver.SetStart(Doubles{1, 1});
  solver.Run();
  EXPECT_NEAR(solver.GetDouble("objective"), 1, 1e-9);
}

}  // namespace
}  // namespace proxmesh::test
