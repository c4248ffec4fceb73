#ifndef PROXMESH_TESTS_PLUGINS_CERES_MANIFOLD_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_MANIFOLD_TESTS_H_

#include "ceres/manifold.h"
#include "ceres/version.h"
#include "tests/plugins/ceres/misuse_tests.h"
#include "tests/plugins/ceres/solve_tests.h"

#if CERES_VERSION_MAJOR == 2 && CERES_VERSION_MINOR == 1
#include "ceres/local_parameterization.h"
#define PROXMESH_HAS_LOCAL_PARAMETERIZATION
#endif

namespace proxmesh::test {

// Unit vectors in the plane, with only what a solver needs.
class UnitCircle : public ceres::Manifold {
 public:
  int AmbientSize() const override { return 2; }
  int TangentSize() const override { return 1; }

  bool Plus(const double* x, const double* step, double* out) const override {
    out[0] = x[0] * std::cos(*step) - x[1] * std::sin(*step);
    out[1] = x[0] * std::sin(*step) + x[1] * std::cos(*step);
    return std::abs(*step) <= longest_step;
  }

  bool PlusJacobian(const double* x, double* out) const override {
    ++jacobians;
    out[0] = -x[1];
    out[1] = x[0];
    return has_jacobian;
  }

  bool Minus(const double*, const double*, double*) const override {
    throw std::logic_error("Minus");
  }

  bool MinusJacobian(const double*, double*) const override {
    throw std::logic_error("MinusJacobian");
  }

  double longest_step = HUGE_VAL;
  bool has_jacobian = true;
  mutable int jacobians = 0;
};

// The residuals x - target.
inline ceres::Problem PullTo(const Vector& target, double* x) {
  ceres::Problem problem;
  for (size_t j = 0; j < target.size(); ++j) {
    Vector unit(target.size());
    unit[j] = 1;
    problem.AddResidualBlock(new Row(unit, target[j]), nullptr, x);
  }
  return problem;
}

TEST(CeresManifold, GivesTheNearestPointSharedOrPrivate) {
  for (const bool is_private : {false, true}) {
    for (const int m : {1, 3}) {
      Vector x = {1, 0, 0, 0};
      ceres::Problem problem = PullTo({0.2, 0.4, -0.4, 0.8}, x.data());
      problem.AddResidualBlock(new Row({0, 0, 0, 0}, 1), nullptr, x.data());
      problem.SetManifold(x.data(), new ceres::QuaternionManifold);
      CeresOptions options = WithAgents(m);
      if (is_private) {
        options.parameter_blocks.AddPrivate(m - 1, "q", x.data(), 4);
      }
      const CeresSummary summary = Solved(problem, options);
      EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE)
          << summary.message;
      ExpectNear(x, {0.2, 0.4, -0.4, 0.8}, 1e-7);
      EXPECT_NEAR(summary.final_cost, 0.5, 1e-12);
    }
  }
}

TEST(CeresManifold, NeedsOneJacobianAPass) {
  Vector x = {1, 0};
  ceres::Problem problem = PullTo({-0.72, 0.96}, x.data());
  auto* circle = new UnitCircle;
  problem.SetManifold(x.data(), circle);
  circle->jacobians = 0;
  const CeresSummary summary = Solved(problem);
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
  ExpectNear(x, {-0.6, 0.8}, 1e-7);
  EXPECT_EQ(circle->jacobians, summary.gradient_evaluations);
  circle->has_jacobian = false;
  ExpectFailure(Solved(problem), Status::kDomain, "PlusJacobian failed");
}

TEST(CeresManifold, ARefusedStepIsShortened) {
  for (const bool is_private : {false, true}) {
    Vector x = {1, 0};
    ceres::Problem problem = PullTo({-0.72, 0.96}, x.data());
    auto* circle = new UnitCircle;
    circle->longest_step = 0.2;
    problem.SetManifold(x.data(), circle);
    CeresOptions options;
    if (is_private) options.parameter_blocks.AddPrivate(0, "x", x.data(), 2);
    const CeresSummary summary = Solved(problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    ExpectNear(x, {-0.6, 0.8}, 1e-7);
  }
}

struct Height {
  template <typename T>
  bool operator()(const T* x, T* cost) const {
    *cost = 3.0 * x[0] + 4.0 * x[1];
    return true;
  }
};

TEST(CeresManifold, OnTheModelServesAScalarFunction) {
  Vector x = {1, 0};
  CeresModel model(2);
  model.AddParameterBlock("x", x.data(), 2);
  model.SetManifold(x.data(), new UnitCircle);
  model.AddFunctor<2>(1, Height(), {x.data()});
  const CeresSummary summary = Solved(model);
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
  ExpectNear(x, {-0.6, -0.8}, 1e-6);
}

TEST(CeresManifold, AFlatOneTakesBoundsAndAnyMethod) {
  const std::pair<std::function<ceres::Manifold*()>, double> flat[] = {
      {[] { return new ceres::SubsetManifold(3, {1}); }, 0.25},
      {[] { return new ceres::EuclideanManifold<3>; }, 1.5}};
  for (const auto& [make, middle] : flat) {
    for (const char* method : {"newton", "next"}) {
      Vector x = {0, 0.25, 0};
      ceres::Problem problem = PullTo({1, 2, 3}, x.data());
      problem.SetManifold(x.data(), make());
      problem.SetParameterUpperBound(x.data(), 2, 2);
      CeresOptions options = WithAgents(2);
      options.solver_options["method"] = method;
      options.regularizer = [](Problem& h, const auto&) { h.SetL1(0.5); };
      EXPECT_EQ(Solved(problem, options).termination_type, ceres::CONVERGENCE);
      ExpectNear(x, {0.5, middle, 2}, 1e-5);
    }
  }
}

// An angle, kept within half a period of zero.
class Wrapping final : public UnitCircle {
 public:
  explicit Wrapping(double period) : period_(period) {}

  int AmbientSize() const override { return 1; }
  bool Plus(const double* x, const double* step, double* out) const override {
    *out = std::remainder(*x + *step, period_);
    return true;
  }
  bool PlusJacobian(const double* /*x*/, double* out) const override {
    *out = 1;
    return true;
  }

 private:
  double period_;
};

TEST(CeresManifold, AnAngleThatWrapsTakesNoBounds) {
  for (const double period : {2 * M_PI, 360.0}) {
    double x = 0.5;
    ceres::Problem problem = PullTo({1}, &x);
    problem.SetManifold(&x, new Wrapping(period));
    problem.SetParameterUpperBound(&x, 0, 2);
    ExpectFailure(Solved(problem), Status::kArgument, "not flat");
  }
}

#ifdef PROXMESH_HAS_LOCAL_PARAMETERIZATION
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
TEST(CeresManifold, ALocalParameterizationIsOneToo) {
  for (const double most : {HUGE_VAL, 0.5}) {
    Vector x = {0, 0.25};
    ceres::Problem problem = PullTo({1, 2}, x.data());
    problem.SetParameterization(x.data(),
                                new ceres::SubsetParameterization(2, {1}));
    problem.SetParameterUpperBound(x.data(), 0, most);
    EXPECT_EQ(Solved(problem).termination_type, ceres::CONVERGENCE);
    ExpectNear(x, {std::min(1.0, most), 0.25}, 1e-8);
  }
}
#pragma GCC diagnostic pop
#endif

TEST(CeresManifold, RefusesWhatItCannotHonor) {
  Vector x = {1, 0};
  ceres::Problem problem = PullTo({0, 1}, x.data());
  problem.SetManifold(x.data(), new UnitCircle);
  CeresOptions options;
  options.regularizer = [](Problem& h, const auto&) { h.SetL1(1); };
  ExpectFailure(Solved(problem, options), Status::kArgument, "manifold");
  options = {};
  options.solver_options["method"] = "next";
  ExpectFailure(Solved(problem, options), Status::kMethod, "newton");
  options = {};
  options.curvature_limit = 0;
  ExpectFailure(Solved(problem, options), Status::kArgument, "curvature_limit");
  problem.SetParameterLowerBound(x.data(), 0, 0.5);
  ExpectFailure(Solved(problem), Status::kArgument, "bounds and a manifold");
  problem.SetParameterBlockConstant(x.data());
  EXPECT_EQ(Solved(problem).final_cost, 1);
  EXPECT_EQ(x, (Vector{1, 0}));
}

TEST(CeresManifold, AgentsMustAgree) {
  Vector x = {1, 0};
  ceres::Problem problems[] = {PullTo({0, 1}, x.data()),
                               PullTo({0, 1}, x.data())};
  const auto model = [&] {
    CeresModel both(2);
    both.AddParameterBlock("x", x.data(), 2);
    for (int i = 0; i < 2; ++i) both.AddProblem(i, problems[i]);
    return both;
  };
  const char* fault = "agent 1 disagree on the manifold of parameter block";
  problems[0].SetManifold(x.data(), new UnitCircle);
  EXPECT_ERROR(model().MakeProblem(), Status::kMismatch, fault);
  CeresModel stated = model();
  EXPECT_REFUSED(stated.SetManifold(x.data(), new ceres::QuaternionManifold),
                 "has size 2");
  stated.SetManifold(x.data(), new UnitCircle);
  EXPECT_TRUE(IsSolved(Solved(stated).status));
  ExpectNear(x, {0, 1}, 1e-8);
  for (int i = 0; i < 2; ++i) {
    problems[i].SetManifold(x.data(), new ceres::SubsetManifold(2, {i}));
  }
  EXPECT_ERROR(model().MakeProblem(), Status::kMismatch, fault);
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_MANIFOLD_TESTS_H_
