// Every layout and loss, on every vector target that this CPU can run.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <ostream>
#include <thread>

#include "tests/plugins/linear/samples.h"

namespace proxmesh::samples {
namespace {

template <typename Check>
void OnEachTarget(const Check& check) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

struct Shape {
  const char* name;
  int rows;
  std::vector<ColumnGroup> groups;
};

std::ostream& operator<<(std::ostream& out, const Shape& shape) {
  return out << shape.name;
}

const Shape kShapes[] = {
    {"OneFeature", 2, {{1, 1, false}}},
    {"NoEntries", 9, {{5, 0, false}}},
    {"NarrowDense", 1003, {{7, 7, false}}},
    {"WidestPanel", 33, {{64, 64, false}}},
    {"WideDense", 203, {{131, 131, false}}},
    {"FewVeryWideDenseRows", 3, {{20001, 20001, false}}},
    {"DenseWithHoles", 300, {{20, 10, false}}},
    {"Categorical", 2999, {{36, 12, true}, {4, 1, true, true}}},
    {"DenseAndOneHot", 1500, {{4, 1, true}, {10, 10, false}, {40, 1, true}}},
    {"ShortSparse", 1500, {{300, 9, false, true}}},
    {"AllThreeParts",
     777,
     {{3, 3, false}, {90, 9, true, true}, {99, 3, false, true}}},
    {"OnesAmongValues", 500, {{50, 2, true}, {500, 12, false, true}}},
    {"WideAndFewRows",
     70,
     {{2, 2, false}, {150000, 2500, true, true}, {60000, 600, false}}},
    {"WideAndManyRows",
     66000,
     {{2, 1, true}, {400000, 1, true}, {50000, 1, false, true}}},
    {"OnesWithLargeIndices", 100, {{300000, 0, true}, {1000, 5, true}}},
};

class Layouts : public testing::TestWithParam<Shape> {};

Solver SolvedWith(const Problem& problem, const char* curvature_model) {
  Solver solver(problem, Graph::Named("ring", problem.num_agents()));
  solver.SetOption("curvature_model", curvature_model);
  EXPECT_EQ(solver.Run(), Status::kOk);
  return solver;
}

// Only the true matrix solves a quadratic in one step.
TEST_P(Layouts, GiveTheirCurvature) {
  const Sample sample = Generate(GetParam().rows, GetParam().groups);
  const Objective quadratic = {"squared", 0.01, true};
  if (sample.features > 600) {
    Solver solver(MakeProblem(sample, quadratic), Graph::Named("ring", 1));
    solver.SetOption("max_iterations", 1);
    solver.Run();
    EXPECT_EQ(solver.GetString("curvature_model"), "diagonal");
    EXPECT_EQ(solver.GetInt("gradient_evaluations"), 2);
    return;
  }
  OnEachTarget([&] {
    const Solver solver =
        SolvedWith(MakeProblem(sample, quadratic, 2), "first_pass");
    EXPECT_LE(solver.GetInt("gradient_evaluations"), 2);
    EXPECT_LT(solver.GetDouble("stationarity"), 1e-10);
  });
  for (const std::string& loss : kLosses) {
    // The sigmoid's intercept has no finite optimum.
    const Solver solver = SolvedWith(
        MakeProblem(sample, {loss, 0.05, loss == "squared"}, 2), "every_pass");
    EXPECT_LE(solver.GetInt("gradient_evaluations"), 10) << loss;
  }
}

TEST_P(Layouts, MatchThePlainFormula) {
  const Sample sample = Generate(GetParam().rows, GetParam().groups);
  const bool large = sample.features > 10000;
  bool extras = false;
  for (const std::string& loss : kLosses) {
    extras = !extras;
    if (large && loss != "logistic" && loss != "squared") continue;
    SCOPED_TRACE(loss);
    const Objective objective{loss, extras ? 1e-6 : 0, extras};
    const Problem problem = MakeProblem(sample, objective);
    const Vector x = Point(problem.dimension(), large ? 0.1 : 1);
    const Evaluation expected = Reference(sample, objective, x);
    OnEachTarget([&] {
      const Evaluation both = Evaluate(problem, 0, x);
      EXPECT_LT(RelativeError(both, expected), 1e-13);
      EXPECT_EQ(problem.EvaluateLoss(0, x), both.value);
      EXPECT_TRUE(problem.EvaluateGradient(0, x) == both.gradient);
    });
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, Layouts, testing::ValuesIn(kShapes),
                         testing::PrintToStringParamName());

TEST(Kernels, TakeOneVeryLongRowAmongShortOnes) {
  Sample sample = Generate(400, {{30000, 4, false, true}});
  for (int32_t j = 0; j < 30000; ++j) sample.Add(j, 1e-3 * (j % 7 + 1));
  sample.EndRow(-1);
  const Vector x = Point(30000);
  EXPECT_LT(RelativeError(Evaluate(MakeProblem(sample, {}), 0, x),
                          Reference(sample, {}, x)),
            1e-13);
}

// Each agent has one row, so that no term hides the error of another.
TEST(Kernels, AreAccurateAtEveryMargin) {
  Sample sample;
  sample.features = 1;
  for (const double label : {1.0, -1.0}) {
    sample.Add(0, 1);
    sample.EndRow(label);
  }
  Vector margins = {0,   1e-300, 1e-17, 1,     709.9, 745.2,
                    1e3, 1e10,   1e19,  1e150, 1e300, 1.7e308};
  for (int k = 0; k < 100; ++k) margins.push_back(0.01 * std::pow(1.12, k));
  for (const std::string& loss : kLosses) {
    const Problem problem = MakeProblem(sample, {loss}, 2);
    OnEachTarget([&] {
      for (const double margin : margins) {
        for (const int agent : {0, 1}) {
          const Vector x = {margin};
          const Evaluation expected = Reference(sample, {loss}, x, agent, 2);
          if (std::isinf(expected.value)) continue;  // A square of 1e300.
          EXPECT_LT(RelativeError(Evaluate(problem, agent, x), expected), 2e-15)
              << loss << " of agent " << agent << " at " << margin;
        }
      }
    });
  }
}

TEST(Kernels, DoNotOverflowWhereOnlyTheSumWould) {
  const Sample sample = Generate(900, {{1, 1, true}});
  const Vector x = {1e308};
  const Problem problem = MakeProblem(sample, {});
  OnEachTarget(
      [&] { EXPECT_NEAR(problem.EvaluateLoss(0, x) / 1e308, 1.0 / 3, 1e-15); });
}

TEST(Kernels, SumHalfAMillionRowsToTheLastDigits) {
  const Sample sample = Generate(500000, {{2, 2, false}});
  const Vector x = {0.3, -1.1};
  for (const char* loss : {"logistic", "sigmoid"}) {
    const Problem problem = MakeProblem(sample, {loss});
    const double expected = Reference(sample, {loss}, x).value;
    OnEachTarget([&] {
      EXPECT_NEAR(problem.EvaluateLoss(0, x), expected, 5e-16 * expected);
    });
  }
}

TEST(Threads, DoNotChangeABit) {
  const std::vector<std::vector<ColumnGroup>> mixes = {
      {{12, 12, false}, {30, 10, true}, {900, 8, false, true}},
      {{100, 100, false}}};
  for (const auto& groups : mixes) {
    const Sample sample = Generate(20000, groups);
    Objective objective{"sigmoid", 0.01, true};
    const Vector x = Point(sample.features + 1);
    const Evaluation alone = Evaluate(MakeProblem(sample, objective), 0, x);
    EXPECT_LT(RelativeError(alone, Reference(sample, objective, x)), 1e-13);
    for (const int threads : {2, 3, 0}) {
      objective.threads = threads;
      EXPECT_TRUE(Evaluate(MakeProblem(sample, objective), 0, x) == alone)
          << threads;
    }
  }
}

TEST(Threads, MayCallOneAgentAtOnce) {
  const Sample sample = Generate(3000, {{5, 5, false}, {200, 8, false, true}});
  const Problem problem = MakeProblem(sample, {});
  const auto check = [&](double scale, const Evaluation& expected) {
    const Vector x = Point(sample.features, scale);
    for (int k = 0; k < 500; ++k)
      ASSERT_TRUE(Evaluate(problem, 0, x) == expected);
  };
  const Evaluation first = Evaluate(problem, 0, Point(sample.features, 1));
  const Evaluation second = Evaluate(problem, 0, Point(sample.features, -2));
  std::thread other(check, 1, first);
  check(-2, second);
  other.join();
}

}  // namespace
}  // namespace proxmesh::samples
