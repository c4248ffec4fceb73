// The summary's counts and steps beside Ceres's own, and the log.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_SUMMARY_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_SUMMARY_TESTS_H_

#include "ceres/normal_prior.h"
#include "ceres/sphere_manifold.h"
#include "tests/plugins/ceres/options_tests.h"
#include "tests/plugins/ceres/peers.h"

namespace proxmesh::test {

// A fit beside a block of each kind that Ceres counts in its own way.
struct Assorted : CurveFit {
  Assorted() {
    Pull(direction, 3);
    problem.SetManifold(direction, new ceres::SphereManifold<3>);
    Pull(partly, 4);
    problem.SetManifold(partly, new ceres::SubsetManifold(4, {1}));
    Pull(held, 2);
    problem.SetManifold(held, new ceres::SubsetManifold(2, {0, 1}));
    Pull(constant, 5);
    problem.SetManifold(constant, new ceres::SphereManifold<5>);
    problem.SetParameterBlockConstant(constant);
    problem.AddResidualBlock(Curve::Create(1, 1), nullptr, &a, held);
    problem.AddParameterBlock(unused, 3, new ceres::SphereManifold<3>);
  }

  void Pull(double* block, int size) {
    problem.AddResidualBlock(
        new ceres::NormalPrior(ceres::Matrix::Identity(size, size),
                               ceres::Vector::LinSpaced(size, 1, 2)),
        nullptr, block);
  }

  Vector all() const {
    Vector all = values();
    all.insert(all.end(), direction, direction + 3);
    all.insert(all.end(), partly, partly + 4);
    return all;
  }

  double direction[3] = {1, 0, 0};
  double partly[4] = {};
  double held[2] = {};
  double constant[5] = {};
  double unused[3] = {0, 0, 1};
};

template <typename Summary>
std::vector<int> SizesIn(const Summary& summary) {
  return {summary.num_parameter_blocks,
          summary.num_parameters,
          summary.num_effective_parameters,
          summary.num_residual_blocks,
          summary.num_residuals,
          summary.num_parameter_blocks_reduced,
          summary.num_parameters_reduced,
          summary.num_effective_parameters_reduced,
          summary.num_residual_blocks_reduced,
          summary.num_residuals_reduced};
}

TEST(CeresSummary, CountsParametersAndResidualsAsCeresDoes) {
  ceres::Solver::Summary expected;
  Assorted theirs;
  ceres::Solve({}, &theirs.problem, &expected);
  for (const int agents : {1, 3}) {
    EXPECT_EQ(SizesIn(Solved(Assorted().problem, WithAgents(agents))),
              SizesIn(expected));
  }
}

TEST(CeresSummary, CountsStepsAsCeresDoes) {
  // The cost refuses that many points after the start, and two steps follow.
  for (const int refusals : {0, 3}) {
    const auto solve = [&](auto& summary) {
      double x = 1;
      int left = refusals;
      ceres::Problem problem;
      problem.AddResidualBlock(
          new Scalar([&](double at, double& r, double& slope) {
            r = std::exp(at) - 2;
            slope = std::exp(at);
            return at == 1 || left-- <= 0;
          }),
          nullptr, &x);
      int successes = 0;
      Callback stop([&](const ceres::IterationSummary& iteration) {
        successes += iteration.step_is_successful ? 1 : 0;
        return successes == 3 ? ceres::SOLVER_TERMINATE_SUCCESSFULLY
                              : ceres::SOLVER_CONTINUE;
      });
      ceres::Solver::Options options;
      options.logging_type = ceres::SILENT;
      options.callbacks = {&stop};
      Solve(options, &problem, &summary);
    };
    CeresSummary summary;
    ceres::Solver::Summary expected;
    solve(summary);
    solve(expected);
    EXPECT_EQ(expected.num_unsuccessful_steps, refusals);
    EXPECT_EQ(summary.num_successful_steps, expected.num_successful_steps);
    EXPECT_EQ(summary.num_unsuccessful_steps, expected.num_unsuccessful_steps);
  }
}

// Holds each step_norm to the distance that the user's arrays have moved, and
// returns the norms.
template <typename Solving>
Vector CheckedStepNorms(const Solving& solve) {
  Assorted fit;
  Vector before = fit.all();
  Vector norms;
  Callback check([&](const ceres::IterationSummary& iteration) {
    if (!iteration.step_is_successful) return ceres::SOLVER_CONTINUE;
    const Vector now = fit.all();
    double moved = 0;
    for (size_t j = 0; j < now.size(); ++j) {
      moved = std::hypot(moved, now[j] - before[j]);
    }
    EXPECT_NEAR(iteration.step_norm, moved, 1e-12) << iteration.iteration;
    norms.push_back(iteration.step_norm);
    before = now;
    return ceres::SOLVER_CONTINUE;
  });
  ceres::Solver::Options options;
  options.callbacks = {&check};
  options.update_state_every_iteration = true;
  solve(options, fit);
  EXPECT_GT(norms.size(), 3);
  return norms;
}

TEST(CeresSummary, TheStepNormMeansWhatItDoesInCeres) {
  CheckedStepNorms([](const ceres::Solver::Options& given, Assorted& fit) {
    ceres::Solver::Summary summary;
    ceres::Solve(given, &fit.problem, &summary);
  });
  const auto solve = [](const ceres::Solver::Options& given, Assorted& fit) {
    CeresOptions options = WithAgents(3);
    options.ceres_options = given;
    options.parameter_blocks.AddPrivate(1, "direction", fit.direction, 3);
    return Solved(fit.problem, options);
  };
  const Vector norms = CheckedStepNorms(solve);
  // It is the same when the arrays are not written meanwhile.
  Assorted fit;
  Vector unwatched;
  for (const auto& iteration : solve({}, fit).iteration_summaries) {
    unwatched.push_back(iteration.step_norm);
  }
  ExpectNear(unwatched, norms, 1e-12);
}

TEST(CeresSummary, APeerHasTheStepNormsAndTheCounts) {
  CheckedStepNorms([](const ceres::Solver::Options& given, Assorted& fit) {
    CeresModel model(1);
    model.AddParameterBlock("a", &fit.a, 1);
    model.AddPrivateBlocks(0, fit.problem);
    model.AddProblem(0, fit.problem);
    CeresOptions options;
    options.ceres_options = given;
    CeresSummary summary;
    SolveAsPeer(
        options, &model, 0, [](Peer& peer) { return RunPeers({&peer}, 0)[0]; },
        &summary);
    EXPECT_EQ(summary.num_residuals, fit.problem.NumResiduals());
    EXPECT_EQ(summary.num_successful_steps, summary.iteration_summaries.size());
  });
}

TEST(CeresLog, ProgressGoesToGlogOnRequest) {
  struct Sink : google::LogSink {
    using google::LogSink::send;
    void send(google::LogSeverity, const char*, const char*, int,
              const google::LogMessageTime&, const char*, size_t) override {
      ++lines;
    }
    int lines = 0;
  };
  for (const bool wanted : {false, true}) {
    Sink sink;
    google::AddLogSink(&sink);
    CeresOptions options;
    options.log_progress = wanted;
    const CeresSummary summary = Solved(CurveFit().problem, options);
    google::RemoveLogSink(&sink);
    EXPECT_EQ(sink.lines > summary.iterations, wanted);
  }
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_SUMMARY_TESTS_H_
