// Whole solves, against Ceres and against known answers.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_SOLVE_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_SOLVE_TESTS_H_

#include <cstdio>
#include <fstream>
#include <sstream>

#include "ceres/solver.h"
#include "tests/plugins/ceres/costs.h"
#include "tests/shared_data.h"

namespace proxmesh::test {

inline double SolveWithCeres(ceres::Problem& problem) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_QR;
  options.max_num_iterations = 1000;
  options.function_tolerance = 1e-16;
  options.parameter_tolerance = 1e-14;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return summary.final_cost;
}

TEST(CeresSolve, RobustFitEqualsCeres) {
  CurveFit reference;
  const double cost = SolveWithCeres(reference.problem);
  for (const int curvature_limit : {0, 3}) {
    CurveFit fit;
    CeresOptions options = WithAgents(4);
    options.curvature_limit = curvature_limit;
    const CeresSummary summary = Solved(fit.problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_EQ(summary.method, "newton");
    EXPECT_NEAR(summary.final_cost, cost, 1e-12);
    ExpectNear(fit.values(), reference.values(), 1e-6);
  }
}

TEST(CeresSolve, ThreadsShareOneProblemAndChangeNoBit) {
  CurveFit fits[2];
  CeresOptions options = WithAgents(4);
  Solved(fits[0].problem, options);
  options.solver_options["threads"] = "2";
  EXPECT_TRUE(Solved(fits[1].problem, options).IsSolutionUsable());
  EXPECT_EQ(fits[0].values(), fits[1].values());
}

TEST(CeresSolve, BoundsAreExactAndConstantsStay) {
  CurveFit fit;
  fit.problem.SetParameterBlockConstant(&fit.a);
  fit.problem.SetParameterUpperBound(fit.b, 1, 0.1);
  fit.problem.SetParameterLowerBound(fit.b, 0, -0.05);
  EXPECT_TRUE(IsSolved(Solved(fit.problem, WithAgents(3)).status));
  EXPECT_EQ(fit.a, 1);
  EXPECT_EQ(fit.b[0], -0.05);
  EXPECT_LE(fit.b[1], 0.1);
}

// Minimizing |x - (3, 1)|^2 / 2 + h is the prox of h.
TEST(CeresSolve, BoundsCombineExactlyWithATwoNormByEveryMethod) {
  Graph unknown = Graph::FromCallback(2, [](int64_t) {
    return Round{{{0, 1}}};
  });
  unknown.DeclareConnectivity(1);
  for (const std::string method : {"newton", "next", "dpg"}) {
    double x[2] = {5, 5};
    ceres::Problem problem;
    problem.AddResidualBlock(new Row({1, 0}, 3), nullptr, x);
    problem.AddResidualBlock(new Row({0, 1}, 1), nullptr, x);
    for (int j = 0; j < 2; ++j) {
      problem.SetParameterLowerBound(x, j, -1);
      problem.SetParameterUpperBound(x, j, 1);
    }
    CeresOptions options = WithAgents(2);
    options.regularizer = [](Problem& h, const auto&) { h.SetL2Norm(1); };
    if (method == "next") options.graph = &unknown;
    if (method != "newton") options.solver_options["method"] = method;
    const CeresSummary summary = Solved(problem, options);
    EXPECT_EQ(summary.method, method);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_EQ(x[0], 1);
    EXPECT_NEAR(x[1], 0.531, 1e-4);
  }
}

TEST(CeresSolve, ProxWithoutAValueFallsBackToATolerance) {
  double x = 0;
  ceres::Problem problem;
  problem.AddResidualBlock(new Row({1}, 3), nullptr, &x);
  CeresOptions options;
  options.regularizer = [](Problem& h, const auto&) {
    h.SetProx([](double t, auto v, auto z) { z[0] = v[0] / (1 + 2 * t); });
  };
  EXPECT_EQ(Solved(problem, options).status, Status::kOk);
  EXPECT_NEAR(x, 1, 1e-5);
}

TEST(CeresSolve, AgentsWithArraysOfTheirOwnShareBlocksByName) {
  double shared[2] = {};
  double own = 0;
  ceres::Problem problems[3];
  problems[0].AddResidualBlock(new Row({1}, 1), nullptr, &shared[0]);
  problems[1].AddResidualBlock(new Row({1}, 4), nullptr, &shared[1]);
  problems[1].AddResidualBlock(new Row({2}, 8), nullptr, &own);
  CeresModel model(3);
  model.AddParameterBlock("shared", &shared[0], 1);
  model.AddParameterBlock("own", &own, 1);
  model.AddParameterBlock("shared", &shared[1], 1);
  for (int i = 0; i < 3; ++i) model.AddProblem(i, problems[i]);
  EXPECT_TRUE(IsSolved(Solved(model).status));
  ExpectNear({shared[0], shared[1], own}, {2.5, 2.5, 4}, 1e-7);
}

TEST(CeresSolve, FailedEvaluationShortensTheStep) {
  for (const bool by_nan : {false, true}) {
    double x = 10;
    int outside = 0;
    ceres::Problem problem;
    const auto logarithm = [&](double at, double& r, double& slope) {
      r = std::log(at);
      slope = 1 / at;
      if (at <= 0) ++outside;
      return by_nan || at > 0;
    };
    problem.AddResidualBlock(new Scalar(logarithm), nullptr, &x);
    EXPECT_TRUE(IsSolved(Solved(problem).status));
    EXPECT_NEAR(x, 1, 1e-8);
    EXPECT_GT(outside, 0);
  }
}

// The first step overshoots, and the start says nothing of the answer's size.
TEST(CeresSolve, StartNearZeroDoesNotHoldTheStepsBack) {
  for (const double start : {0.0, 1e-300, 1e-30, 1e-12, 1e-9, 1e-6, 1e-3}) {
    double x = start;
    double other = 50;
    ceres::Problem problem;
    const auto growth = [](double at, double& r, double& slope) {
      slope = std::exp(at);
      r = slope - 100;
      return true;
    };
    problem.AddResidualBlock(new Scalar(growth), nullptr, &x);
    problem.AddResidualBlock(new Row({1}, 1), nullptr, &other);
    const CeresSummary summary = Solved(problem);
    EXPECT_NEAR(x, std::log(100), 1e-8) << start << summary.BriefReport();
    EXPECT_LT(summary.gradient_evaluations, 60) << start;
  }
}

TEST(CeresSolve, LimitWritesTheLastIterate) {
  CurveFit fit;
  CeresOptions options;
  options.solver_options["max_iterations"] = "2";
  const CeresSummary summary = Solved(fit.problem, options);
  EXPECT_EQ(summary.termination_type, ceres::NO_CONVERGENCE);
  EXPECT_EQ(summary.iterations, 2);
  double cost = 0;
  fit.problem.Evaluate({}, &cost, nullptr, nullptr, nullptr);
  EXPECT_NEAR(summary.final_cost, cost, 1e-12);
}

TEST(CeresSolve, ProgressGoesToGlogOnlyWhenAsked) {
  for (const bool asked : {false, true}) {
    CurveFit fit;
    CeresOptions options;
    options.log_progress = asked;
    testing::internal::CaptureStderr();
    Solved(fit.problem, options);
    const std::string log = testing::internal::GetCapturedStderr();
    EXPECT_EQ(log.find("stationarity") != std::string::npos, asked);
    EXPECT_EQ(log.empty(), !asked);
  }
  EXPECT_FALSE(google::IsGoogleLoggingInitialized());
}

// The mean squared loss of housing_scale's 506 rows.
inline void AddHousingRows(ceres::Problem& problem, double* x) {
  std::ifstream file(DataPath("housing_scale"));
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    double y = 0;
    words >> y;
    Vector a(13);
    char colon = 0;
    for (int index = 0; words >> index >> colon;) words >> a.at(index - 1);
    problem.AddResidualBlock(
        new Row(a, y),
        new ceres::ScaledLoss(nullptr, 1.0 / 506, ceres::TAKE_OWNERSHIP), x);
  }
}

TEST(CeresSolve, LassoMatchesTheReferenceForAnyNumberOfAgents) {
  SKIP_WITHOUT_DATA();
  for (const int m : {1, 4, 10}) {
    Vector x(13);
    ceres::Problem problem;
    AddHousingRows(problem, x.data());
    CeresOptions options = WithAgents(m);
    options.regularizer = [](Problem& h, const auto&) { h.SetL1(0.5); };
    const CeresSummary summary = Solved(problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
    // From reference/optima.json.
    EXPECT_NEAR(summary.final_cost, 36.150914961135, 1e-10);
    EXPECT_EQ(std::count(x.begin(), x.end(), 0.0), 13 - 7);
  }
}

#ifdef PROXMESH_CERES_NIST
TEST(CeresSolve, NistProblemsReachTheCertifiedValues) {
  SKIP_WITHOUT_DATA();
  const std::string command =
      "'" PROXMESH_CERES_NIST "' '" + DataPath("nist") + "'";
  FILE* output = popen(command.c_str(), "r");
  ASSERT_NE(output, nullptr);
  int solved = 0;
  std::string table;
  for (char line[200]; std::fgets(line, sizeof line, output) != nullptr;) {
    table += line;
    if (std::sscanf(line, "solved %d/54", &solved) != 1) solved = 0;
  }
  EXPECT_EQ(pclose(output), 0);
  EXPECT_EQ(solved, 54) << table;
}
#endif

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_SOLVE_TESTS_H_
