// The losses that the adapter makes.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_LOSS_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_LOSS_TESTS_H_

#include "ceres/crs_matrix.h"
#include "tests/plugins/ceres/costs.h"

namespace proxmesh::test {

TEST(CeresLoss, IsTheAgentCountTimesTheAnalyticCost) {
  double a = 0;
  double b[2] = {};
  double other = 0;
  CeresModel model(3);
  model.AddParameterBlock("b", b, 2);
  model.AddParameterBlock("other", &other, 1);
  model.AddParameterBlock("a", &a, 1);
  model.AddResidualBlock(1, Curve::Create(2, 1), new ceres::CauchyLoss(1),
                         {&a, b});
  const Problem problem = model.MakeProblem();

  const Vector x = {0.25, 0.5, 7, 1.5};
  const double e = std::exp(0.5);
  const double r = 1.5 * e - 0.5;
  const double q = 0.075;
  const double w = 3 / (1 + r * r + q * q);
  Vector gradient(4);
  const double value = 1.5 * std::log(1 + r * r + q * q);
  EXPECT_NEAR(problem.EvaluateLoss(1, x, gradient), value, 1e-12);
  EXPECT_NEAR(problem.EvaluateLoss(1, x), value, 1e-12);
  ExpectNear(gradient,
             {w * r * 3 * e, w * (r + q * 0.15), 0, w * (r * e + q * 0.05)},
             1e-12);
  EXPECT_EQ(problem.EvaluateLoss(0, x, gradient), 0);
  EXPECT_EQ(gradient, Vector(4));
  EXPECT_EQ(a, 0);
}

// More agents than residuals leaves some with none, which to
// ceres::Problem::Evaluate would mean all.
TEST(CeresLoss, DealtAgentsAverageToCeresEvaluate) {
  CurveFit fit;
  ceres::Problem::EvaluateOptions order;
  order.parameter_blocks = {fit.b, &fit.a};
  double cost = 0;
  Vector expected;
  ASSERT_TRUE(fit.problem.Evaluate(order, &cost, nullptr, &expected, nullptr));
  for (const int m : {1, 7, 100}) {
    CeresModel model(m);
    model.AddParameterBlock("b", fit.b, 2);
    model.AddParameterBlock("a", &fit.a, 1);
    model.DealProblem(fit.problem);
    const Problem problem = model.MakeProblem();
    double mean = 0;
    Vector mean_gradient(3);
    Vector gradient(3);
    for (int i = 0; i < m; ++i) {
      mean += problem.EvaluateLoss(i, model.blocks().Read(), gradient) / m;
      for (int j = 0; j < 3; ++j) mean_gradient[j] += gradient[j] / m;
    }
    EXPECT_NEAR(mean, cost, 1e-12);
    ExpectNear(mean_gradient, expected, 1e-12);
  }
}

// Ceres folds the robust loss into the Jacobian J that it returns.
inline void ExpectCeresCurvature(ceres::LossFunction* loss) {
  double a = 1.5;
  double b[2] = {0.25, 0.5};
  ceres::Problem problem;
  problem.AddResidualBlock(Curve::Create(2, 1), loss, &a, b);
  ceres::Problem::EvaluateOptions order;
  order.parameter_blocks = {b, &a};
  ceres::CRSMatrix jacobian;
  ASSERT_TRUE(problem.Evaluate(order, nullptr, nullptr, nullptr, &jacobian));
  // The pairs are (a, a), (b, a) and the lower triangle of (b, b).
  const auto product = [&](int p, int q) {
    const std::vector<double>& j = jacobian.values;
    return 2 * (j[p] * j[q] + j[3 + p] * j[3 + q]);
  };
  const Vector expected = {product(2, 2), product(0, 2), product(1, 2),
                           product(0, 0), product(1, 0), 0,
                           product(1, 1)};
  const std::unique_ptr<ceres::CostFunction> cost(Curve::Create(2, 1));
  detail::AgentCost agent;
  agent.Add({cost.get(), loss}, {1, 0});
  const std::vector<detail::Place> places = {{0, 2, 2}, {2, 1, 1}};
  detail::CostPlan plan(agent, places);
  EXPECT_EQ(plan.LayOutMatrix().starts, (std::vector<int64_t>{2, 0}));
  Vector gradient(3);
  Vector entries(7);
  detail::CostPass(plan, detail::CostPass::Layout::kSparse, 2, {a, b[0], b[1]},
                   gradient, entries)
      .Run();
  ExpectNear(entries, expected, 1e-12);
}

TEST(CeresLoss, CurvatureIsCeresOwn) {
  ExpectCeresCurvature(nullptr);
  ExpectCeresCurvature(new ceres::HuberLoss(0.5));
  ExpectCeresCurvature(new ceres::TolerantLoss(3, 2));
}

// sum_j (j + 1) (x_j - 1)^4 + x_j^2 / 2
struct Quartic {
  template <typename T>
  bool operator()(const T* x, T* cost) const {
    *cost = T(0);
    for (int j = 0; j < size; ++j) {
      const T square = (x[j] - 1.0) * (x[j] - 1.0);
      *cost += (j + 1.0) * square * square + x[j] * x[j] / 2.0;
    }
    return true;
  }

  int size;
};

TEST(CeresLoss, ScalarFunctionsOfEveryKind) {
  double first[2] = {};
  double second[4] = {};
  double held = 3;
  const ceres::Ownership borrow = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::AutoDiffFirstOrderFunction<Quartic, 7> function(new Quartic{7});
  CeresModel model(3);
  model.AddParameterBlock("first", first, 2);
  model.AddParameterBlock("held", &held, 1);
  model.AddParameterBlock("second", second, 4);
  model.SetConstant(&held);
  model.AddFunction(0, &function, {second, &held, first}, borrow);
  model.AddFunctor<7>(1, Quartic{7}, {second, &held, first});
  model.AddFunctor(2, Quartic{7}, {second, &held, first});
  const Problem problem = model.MakeProblem();
  const Vector x = {0, 2, 3, 0, 0, 2, 1};
  for (int agent = 0; agent < 3; ++agent) {
    EXPECT_EQ(problem.EvaluateLoss(agent, x), 3 * (19 + 80 + 9));
    ExpectNear(problem.EvaluateGradient(agent, x),
               {-72, 90, 0, -12, -24, 42, 3}, 1e-12);
  }
  EXPECT_TRUE(IsSolved(Solved(model).status));
  // The root of 4 (x - 1)^3 + x.
  EXPECT_NEAR(second[0], 0.5, 1e-7);
  EXPECT_EQ(held, 3);
}

TEST(CeresLoss, OwnedFunctionsAreDeletedOnceAndOutliveTheModel) {
  const auto token = std::make_shared<int>();
  const auto make = [&] {
    return new Scalar([token](double x, double& r, double& slope) {
      r = x;
      slope = 1;
      return true;
    });
  };
  double x = 0;
  Problem problem(1, 1);
  {
    CeresModel model(2);
    model.AddParameterBlock("x", &x, 1);
    ceres::CostFunction* shared = make();
    model.AddResidualBlock(0, shared, nullptr, {&x});
    model.AddResidualBlock(1, shared, nullptr, {&x});
    EXPECT_REFUSED(model.AddResidualBlock(2, make(), nullptr, {&x}), "agent");
    problem = model.MakeProblem();
  }
  EXPECT_EQ(problem.EvaluateLoss(1, {3}), 9);
  problem = Problem(1, 1);
  EXPECT_EQ(token.use_count(), 1);
}

TEST(CeresLoss, UnnamedBlocksFollowUseAndNotAddress) {
  double memory[3] = {};
  ceres::Problem problem;
  for (const int j : {2, 0, 1}) {
    problem.AddResidualBlock(new Row({1}, j), nullptr, &memory[j]);
  }
  CeresOptions options;
  options.parameter_blocks.Add("middle", &memory[1], 1);
  std::vector<int64_t> starts;
  options.regularizer = [&](Problem&, const ParameterBlocks& blocks) {
    starts = {blocks[&memory[0]].start, blocks["middle"].start,
              blocks[&memory[2]].start};
  };
  Solved(problem, options);
  EXPECT_EQ(starts, (std::vector<int64_t>{2, 0, 1}));
  ExpectNear({memory[0], memory[1], memory[2]}, {0, 1, 2}, 1e-8);
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_LOSS_TESTS_H_
