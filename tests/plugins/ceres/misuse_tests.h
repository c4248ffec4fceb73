// Mistakes on which Ceres would abort or mislead, and failures in mid-solve.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_MISUSE_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_MISUSE_TESTS_H_

#include "tests/plugins/ceres/costs.h"

namespace proxmesh::test {

inline void ExpectFailure(const CeresSummary& summary, Status status,
                          const std::string& text) {
  EXPECT_FALSE(summary.IsSolutionUsable());
  EXPECT_EQ(summary.status, status);
  EXPECT_NE(summary.BriefReport().find(text), std::string::npos)
      << summary.BriefReport();
}

TEST(CeresMisuse, BadBlocksAreRefusedByName) {
  double x[3] = {};
  double stranger = 0;
  CeresModel model(1);
  model.AddParameterBlock("tail", x + 1, 2);
  EXPECT_REFUSED(model.AddParameterBlock("head", x, 2), "overlaps");
  EXPECT_REFUSED(model.AddParameterBlock("last", x + 2, 1), "\"tail\"");
  EXPECT_REFUSED(model.AddParameterBlock("tail", x, 1), "has size 2");
  EXPECT_REFUSED(model.AddParameterBlock("none", nullptr, 1), "\"none\"");
  model.AddParameterBlock("head", x, 1);
  EXPECT_REFUSED(model.blocks()["haed"], "\"haed\"");
  EXPECT_REFUSED(model.SetConstant(&stranger), "not one of");
  const auto add = [&](const std::vector<double*>& blocks) {
    model.AddResidualBlock(0, Curve::Create(0, 0), nullptr, blocks);
  };
  EXPECT_REFUSED(add({&stranger, x + 1}), "not one of");
  EXPECT_REFUSED(add({x}), "takes 2 parameter blocks");
  EXPECT_REFUSED(add({x, x}), "\"head\" twice");
  EXPECT_REFUSED(add({x + 1, x}), "\"tail\" has size 2");
  EXPECT_REFUSED(model.AddResidualBlock(0, nullptr, nullptr, {x}), "null");
  EXPECT_REFUSED(CeresModel(0), "num_agents");

  ceres::Problem problem;
  problem.AddResidualBlock(new Row({1}, 1), nullptr, x);
  problem.AddResidualBlock(new Row({1}, 1), nullptr, &stranger);
  EXPECT_REFUSED(model.AddProblem(0, problem), "not one of");
  EXPECT_EQ(model.MakeProblem().EvaluateLoss(0, {0, 0, 0}), 0);
  model.SetBounds(x, {1}, {0});
  EXPECT_REFUSED(model.MakeProblem(), "\"head\": no number");
}

TEST(CeresMisuse, SolveReportsARefusalAndLeavesTheStart) {
  CurveFit fit;
  const Vector start = fit.values();
  double stranger = 0;
  CeresOptions options;
  options.solver_options["tolerence"] = "1";
  ExpectFailure(Solved(fit.problem, options), Status::kArgument, "tolerence");
  options.parameter_blocks.Add("stranger", &stranger, 1);
  ExpectFailure(Solved(fit.problem, options), Status::kArgument,
                "\"stranger\" is not in");
  fit.problem.SetParameterBlockConstant(&fit.a);
  fit.problem.SetParameterLowerBound(&fit.a, 0, 2);
  ExpectFailure(Solved(fit.problem), Status::kArgument, "within its bounds");
  EXPECT_EQ(fit.values(), start);
}

TEST(CeresMisuse, AgentsMustAgreeOnBoundsAndConstants) {
  double copies[2] = {1, 2};
  ceres::Problem problems[2];
  for (int i = 0; i < 2; ++i) problems[i].AddParameterBlock(&copies[i], 1);
  const auto model = [&] {
    CeresModel both(2);
    for (int i = 0; i < 2; ++i) {
      both.AddParameterBlock("gain", &copies[i], 1);
      both.AddProblem(i, problems[i]);
    }
    return both;
  };
  // Ceres's stand-ins for absent bounds are no bounds.
  EXPECT_EQ(model().MakeProblem().EvaluateProx(1, {-1e308}), Vector{-1e308});
  problems[0].SetParameterLowerBound(&copies[0], 0, 0);
  EXPECT_ERROR(model().MakeProblem(), Status::kMismatch,
               "agent 0 and agent 1 disagree on the bounds of parameter block "
               "\"gain\"");
  CeresModel stated = model();
  stated.SetBounds(copies, {0}, {});
  EXPECT_EQ(stated.MakeProblem().EvaluateProx(1, {-1}), Vector{0});
  stated.SetBounds(copies, {0.5}, {});
  EXPECT_ERROR(stated.MakeProblem(), Status::kMismatch,
               "the model and agent 0");
  problems[1].SetParameterLowerBound(&copies[1], 0, 0);
  problems[1].SetParameterBlockConstant(&copies[1]);
  EXPECT_ERROR(model().MakeProblem(), Status::kMismatch, "constancy");
  problems[0].SetParameterBlockConstant(&copies[0]);
  EXPECT_ERROR(model().MakeProblem(), Status::kMismatch, "copies disagree");
}

TEST(CeresMisuse, AFailureAtTheStartNamesTheResidualBlock) {
  const std::pair<Scalar::Function, const char*> faults[] = {
      {[](double, double&, double&) { return false; }, "returned false"},
      {[](double, double&, double&) { return true; }, "has a residual"},
      {[](double, double& r, double&) { return (r = 0) == 0; },
       "has a derivative"}};
  for (const auto& [function, fault] : faults) {
    for (const int curvature_limit : {0, 1}) {
      double x = 5;
      ceres::Problem problem;
      for (const int y : {1, 2, 3}) {
        problem.AddResidualBlock(new Row({1}, y), nullptr, &x);
      }
      problem.AddResidualBlock(new Scalar(function), nullptr, &x);
      CeresOptions options = WithAgents(2);
      options.parameter_blocks.Add("gain", &x, 1);
      options.curvature_limit = curvature_limit;
      const CeresSummary summary = Solved(problem, options);
      ExpectFailure(summary, Status::kDomain, "agent 1");
      ExpectFailure(summary, Status::kDomain,
                    std::string("residual block 3 ") + fault);
      ExpectFailure(summary, Status::kDomain, "\"gain\"");
      EXPECT_EQ(x, 5);
    }
  }
}

TEST(CeresMisuse, ALastingFailureLaterNamesTheResidualBlock) {
  double x = 5;
  int calls = 0;
  ceres::Problem problem;
  problem.AddResidualBlock(new Row({1}, 1), nullptr, &x);
  problem.AddResidualBlock(new Scalar([&](double at, double& r, double& slope) {
                             r = slope = std::exp(at);
                             return ++calls <= 2;
                           }),
                           nullptr, &x);
  const CeresSummary summary = Solved(problem, WithAgents(2));
  ExpectFailure(summary, Status::kSearchFailed,
                "residual block 1 returned false");
  EXPECT_EQ(summary.iterations, 1);
}

TEST(CeresMisuse, AStartThatIsNotFiniteNamesItsBlock) {
  for (const bool is_private : {false, true}) {
    CurveFit fit;
    fit.b[1] = NAN;
    CeresOptions options;
    if (is_private) {
      options.parameter_blocks.AddPrivate(0, "shape", fit.b, 2);
    } else {
      options.parameter_blocks.Add("shape", fit.b, 2);
    }
    ExpectFailure(Solved(fit.problem, options), Status::kArgument,
                  "\"shape\": entry 1 is not finite");
  }
}

TEST(CeresMisuse, ExceptionLeavesTheLastGoodPointAndAUsableProblem) {
  double x = 5;
  double last_good = 0;
  int calls_left = 3;
  const auto cube = [&](double at, double& r, double& slope) {
    if (calls_left-- == 0) throw std::range_error("sensor lost");
    last_good = at;
    r = at * at * at - 1;
    slope = 3 * at * at;
    return true;
  };
  ceres::Problem problem;
  problem.AddResidualBlock(new Scalar(cube), nullptr, &x);
  EXPECT_THROW(Solved(problem), std::range_error);
  EXPECT_EQ(x, last_good);
  EXPECT_LT(x, 5);
  EXPECT_TRUE(IsSolved(Solved(problem).status));
  EXPECT_NEAR(x, 1, 1e-8);
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_MISUSE_TESTS_H_
