// The constant L, on matrices whose spectrum is known.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/plugins/linear/samples.h"
#include "tests/shared_data.h"

namespace proxmesh::samples {
namespace {

// dpg's step is a fixed share of 1 / L, with L the largest of the agents'.
double LipschitzOf(const Problem& problem) {
  const auto step_given = [&](double lipschitz) {
    Solver solver(problem, Graph::Named("ring", problem.num_agents()));
    solver.SetOption("method", "dpg");
    solver.SetOption("lipschitz", lipschitz);
    solver.Step();
    return solver.GetDouble("step");
  };
  return step_given(1e9) * 1e9 / step_given(0);
}

// A diagonal matrix times a reflection, which keeps its singular values.
Sample WithSingularValues(const Vector& singular_values) {
  Sample sample;
  sample.features = static_cast<int64_t>(singular_values.size());
  const Vector normal = Point(sample.features);
  double length = 0;
  for (const double entry : normal) length += entry * entry;
  for (int32_t i = 0; i < sample.features; ++i) {
    for (int32_t j = 0; j < sample.features; ++j) {
      sample.Add(j, singular_values[i] *
                        ((i == j) - 2 * normal[i] * normal[j] / length));
    }
    sample.EndRow(i % 2 == 0 ? 1 : -1);
  }
  return sample;
}

void ExpectTightBound(double bound, double exact, double slack = 2e-4) {
  EXPECT_GE(bound, exact);
  EXPECT_LE(bound, exact * (1 + slack));
}

TEST(Lipschitz, IsCurvatureTimesEigenvaluePlusThePenalty) {
  const Sample sample = WithSingularValues({1, 5, 0.5, 4.99, 2, 3, 0, 1});
  const Vector curvatures = {std::sqrt(3.0) / 18, 0.25, 1, 1, 2};
  for (size_t k = 0; k < kLosses.size(); ++k) {
    SCOPED_TRACE(kLosses[k]);
    ExpectTightBound(LipschitzOf(MakeProblem(sample, {kLosses[k], 0.1})),
                     curvatures[k] * 25 / 8 + 0.2);
  }
}

TEST(Lipschitz, DoesNotDependOnTheScale) {
  for (const double scale : {1e-90, 1e3}) {
    const Sample sample = WithSingularValues({scale, 2 * scale, 3 * scale});
    ExpectTightBound(LipschitzOf(MakeProblem(sample, {"squared"})),
                     3 * scale * scale);
  }
}

// The differences around an even cycle have A^T A with eigenvalues 2 - 2 cos t,
// crowded below 4, and the leading eigenvector is orthogonal to all ones.
TEST(Lipschitz, StaysAboveCrowdedEigenvalues) {
  Sample sample;
  sample.features = 2000;
  for (int32_t i = 0; i < 2000; ++i) {
    sample.Add(i, 1);
    sample.Add((i + 1) % 2000, -1);
    sample.EndRow(i);
  }
  ExpectTightBound(LipschitzOf(MakeProblem(sample, {"squared"})), 4.0 / 2000,
                   0.01);
}

// Rows (2, 1), with the intercept's 1, have one eigenvalue of 5 each.
TEST(Lipschitz, CountsTheInterceptAndToleratesEmptyAgents) {
  Sample sample;
  sample.features = 1;
  for (const double label : {3.0, 4.0}) {
    sample.Add(0, 2);
    sample.EndRow(label);
  }
  ExpectTightBound(LipschitzOf(MakeProblem(sample, {"squared", 0, true}, 4)),
                   5 * 4.0 / 2);
}

TEST(Lipschitz, OfThePapersProblem) {
  SKIP_WITHOUT_DATA();
  LinearModel model;
  model.SetOption("loss", "sigmoid");
  model.SetOption("l2", 5e-4);
  model.Read(DataPath("a9a"));
  Problem problem(model.dimension(), 1);
  model.Attach(problem);
  // The eigenvalue is from NumPy's eigvalsh.
  ExpectTightBound(LipschitzOf(problem),
                   6.28767880 * std::sqrt(3.0) / 18 + 1e-3);
}

}  // namespace
}  // namespace proxmesh::samples
