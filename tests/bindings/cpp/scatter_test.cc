#include <gtest/gtest.h>

#include <set>
#include <string>

#include "proxmesh/proxmesh.hpp"

namespace proxmesh {
namespace {

constexpr double kShift = 1e6;

// A line through four readings, at times far from zero. Their noise is
// orthogonal to the times and to the intercept.
double LineLoss(int agent, Problem::Input x, Problem::Output gradient) {
  double value = 0, by_slope = 0, by_intercept = 0;
  for (int row = 0; row < 4; ++row) {
    const double time = 4 * agent + row, noise = row % 3 == 0 ? 1 : -1;
    const double residual = (kShift + time) * x[0] + x[1] - 2 * time - noise;
    value += residual * residual / 2;
    by_slope += residual * (kShift + time);
    by_intercept += residual;
  }
  if (!gradient.empty()) {
    gradient[0] = by_slope;
    gradient[1] = by_intercept;
  }
  return value;
}

using Forms = std::set<ScatterForm>;

// Returns the passes.
int64_t FitLine(const std::string& model, const Forms& expected) {
  SCOPED_TRACE(model);
  Problem problem(2, 2);
  problem.SetLoss(LineLoss);
  Forms forms;
  problem.SetScatter(
      [&](int agent, ScatterForm form, auto, auto means, auto matrix) {
        forms.insert(form);
        EXPECT_EQ(matrix.size(), form == ScatterForm::kDiagonal ? 2 : 4);
        means[0] = kShift + 4 * agent + 1.5;
        means[1] = 1;
        matrix[0] = 5;
        return 4.0;
      },
      16, 8);
  Solver solver(problem, Graph::Named("ring", 2));
  solver.SetOption("curvature_model", model);
  solver.SetOption("tolerance", 0.1);
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_EQ(forms, expected);
  EXPECT_NEAR(solver.Solution()[0], 2, 1e-6);
  EXPECT_NEAR(solver.Solution()[1] / kShift, -2, 1e-6);
  return solver.GetInt("gradient_evaluations");
}

TEST(CppScatter, LeastSquaresTakesTwoPasses) {
  EXPECT_EQ(FitLine("auto", {ScatterForm::kBound}), 2);
  EXPECT_EQ(FitLine("every_pass", {ScatterForm::kBound, ScatterForm::kHessian}),
            2);
}

TEST(CppScatter, ADiagonalIsAVector) {
  FitLine("diagonal", {ScatterForm::kDiagonal});
}

}  // namespace
}  // namespace proxmesh
