// ceres::Solver::Options, and the summary.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_OPTIONS_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_OPTIONS_TESTS_H_

#include "tests/plugins/ceres/misuse_tests.h"
#include "tests/plugins/ceres/solve_tests.h"

namespace proxmesh::test {

class Callback : public ceres::IterationCallback {
 public:
  using Function =
      std::function<ceres::CallbackReturnType(const ceres::IterationSummary&)>;

  explicit Callback(Function function) : function_(std::move(function)) {}

  ceres::CallbackReturnType operator()(
      const ceres::IterationSummary& iteration) override {
    return function_(iteration);
  }

 private:
  Function function_;
};

inline CeresSummary SolvedWith(const ceres::Solver::Options& options,
                               const ceres::Problem& problem) {
  CeresSummary summary;
  proxmesh::Solve(options, &problem, &summary);
  return summary;
}

TEST(CeresOptions, ReachTheSolverUnlessOverridden) {
  CeresOptions options;
  ceres::Solver::Options& given = options.ceres_options.emplace();
  given.function_tolerance = 0.125;
  given.gradient_tolerance = 0.25;
  given.parameter_tolerance = 0.5;
  given.max_solver_time_in_seconds = 7;
  given.num_threads = 2;
  options.solver_options["max_iterations"] = "9";
  const Solver solver = MakeSolver(options, CeresModel(1));
  EXPECT_EQ(solver.GetOption("relative_decrease_tolerance"), "0.125");
  EXPECT_EQ(solver.GetOption("tolerance"), "0.25");
  EXPECT_EQ(solver.GetOption("relative_step_tolerance"), "0.5");
  EXPECT_EQ(solver.GetOption("max_seconds"), "7");
  EXPECT_EQ(solver.GetOption("threads"), "2");
  EXPECT_EQ(solver.GetOption("max_iterations"), "9");
  given.function_tolerance = -1;
  EXPECT_REFUSED(MakeSolver(options, CeresModel(1)), "function_tolerance");
}

TEST(CeresOptions, LimitsEndTheSolve) {
  for (const int limit : {0, 2}) {
    CurveFit fit;
    ceres::Solver::Options options;
    options.max_num_iterations = limit;
    const CeresSummary summary = SolvedWith(options, fit.problem);
    EXPECT_EQ(summary.termination_type, ceres::NO_CONVERGENCE);
    EXPECT_EQ(summary.iteration_summaries.size(), limit + 1);
    options = {};
    options.max_solver_time_in_seconds = 0;
    EXPECT_EQ(SolvedWith(options, fit.problem).status, Status::kTimeLimit);
  }
}

TEST(CeresOptions, ProgressGoesToStandardOutputUnlessSilent) {
  for (const auto logging : {ceres::SILENT, ceres::PER_MINIMIZER_ITERATION}) {
    CurveFit fit;
    ceres::Solver::Options options;
    options.minimizer_progress_to_stdout = true;
    options.logging_type = logging;
    testing::internal::CaptureStdout();
    SolvedWith(options, fit.problem);
    EXPECT_EQ(testing::internal::GetCapturedStdout().empty(),
              logging == ceres::SILENT);
  }
}

TEST(CeresOptions, CallbacksSeeEachIterationAndItsState) {
  for (const bool update : {false, true}) {
    CurveFit fit;
    const double initial = CostOf(fit.problem);
    int calls = 0;
    Callback check([&](const ceres::IterationSummary& iteration) {
      EXPECT_EQ(iteration.iteration, calls++);
      EXPECT_NEAR(CostOf(fit.problem), update ? iteration.cost : initial,
                  1e-12);
      return ceres::SOLVER_CONTINUE;
    });
    CeresOptions options = WithAgents(3);
    options.ceres_options.emplace().callbacks = {&check};
    options.ceres_options->update_state_every_iteration = update;
    int own_calls = 0;
    options.prepare_solver = [&](Solver& solver) {
      solver.SetIterationCallback([&](auto) { ++own_calls; });
    };
    const CeresSummary summary = Solved(fit.problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
    EXPECT_EQ(calls, summary.iterations + 1);
    EXPECT_EQ(own_calls, summary.iterations);
    EXPECT_REFUSED(MakeSolver(options, CeresModel(1)), "only Solve");
  }
}

TEST(CeresOptions, ACallbackEndsTheSolveAsInCeres) {
  for (const int last : {0, 2}) {
    for (const auto request :
         {ceres::SOLVER_ABORT, ceres::SOLVER_TERMINATE_SUCCESSFULLY}) {
      Callback stop([&](const ceres::IterationSummary& iteration) {
        return iteration.iteration == last ? request : ceres::SOLVER_CONTINUE;
      });
      ceres::Solver::Options options;
      options.callbacks = {&stop};
      CurveFit ours, theirs;
      const CeresSummary summary = SolvedWith(options, ours.problem);
      ceres::Solver::Summary expected;
      ceres::Solve(options, &theirs.problem, &expected);
      EXPECT_EQ(summary.termination_type, expected.termination_type);
      EXPECT_EQ(summary.IsSolutionUsable(), expected.IsSolutionUsable());
      EXPECT_EQ(summary.iterations, last);
      EXPECT_EQ(ours.a == 1, theirs.a == 1);
    }
  }
}

TEST(CeresOptions, WhatACallbackThrowsComesOut) {
  Callback fail([](const auto& iteration) {
    if (iteration.iteration == 1) throw std::range_error("enough");
    return ceres::SOLVER_CONTINUE;
  });
  ceres::Solver::Options options;
  options.callbacks = {&fail};
  EXPECT_THROW(SolvedWith(options, CurveFit().problem), std::range_error);
}

TEST(CeresSummary, ListsTheStartIfTheUserTakesTheLog) {
  CurveFit fit;
  const double initial = CostOf(fit.problem);
  int lines = 0;
  CeresOptions options;
  options.prepare_solver = [&](Solver& solver) {
    solver.SetLogCallback([&](LogLevel, const char*) { ++lines; });
  };
  const CeresSummary summary = Solved(fit.problem, options);
  EXPECT_GT(lines, summary.iterations);
  ASSERT_EQ(summary.iteration_summaries.size(), summary.iterations + 1);
  EXPECT_NEAR(summary.iteration_summaries[0].cost, initial, 1e-12);
}

TEST(CeresSummary, HasTheStartTheIterationsAndTheTimes) {
  CurveFit fit;
  const double initial = CostOf(fit.problem);
  const CeresSummary summary = Solved(fit.problem, WithAgents(2));
  EXPECT_NEAR(summary.initial_cost, initial, 1e-12);
  ASSERT_EQ(summary.iteration_summaries.size(), summary.iterations + 1);
  double cost = initial;
  for (const ceres::IterationSummary& iteration : summary.iteration_summaries) {
    cost -= iteration.cost_change;
    EXPECT_NEAR(iteration.cost, cost, 1e-12);
    EXPECT_LE(iteration.cumulative_time_in_seconds,
              summary.total_time_in_seconds);
  }
  EXPECT_NEAR(cost, CostOf(fit.problem), 1e-12);
  EXPECT_GT(summary.jacobian_evaluation_time_in_seconds, 0);
  EXPECT_GE(summary.total_time_in_seconds,
            summary.preprocessor_time_in_seconds +
                summary.minimizer_time_in_seconds +
                summary.postprocessor_time_in_seconds);
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_OPTIONS_TESTS_H_
