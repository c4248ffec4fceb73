// Optima at which the Gauss-Newton model is singular, or the values are noisy.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_ENDING_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_ENDING_TESTS_H_

#include <random>

#include "tests/corpus/least_squares.h"
#include "tests/plugins/ceres/solve_tests.h"

namespace proxmesh::test {

// `build(x, problem)` adds the residuals.
template <typename Build>
CeresSummary ExpectAsGoodAsCeres(const Vector& start, const Build& build) {
  Vector ours = start, theirs = start;
  ceres::Problem our_problem, their_problem;
  build(ours.data(), our_problem);
  build(theirs.data(), their_problem);
  CeresSummary summary = Solved(our_problem, WithAgents(2));
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
  EXPECT_LE(summary.final_cost, 1.001 * SolveWithCeres(their_problem) + 1e-12);
  return summary;
}

template <int kResiduals, int kSize, typename Functor>
void AddResiduals(ceres::Problem& problem, double* x, Functor functor) {
  problem.AddResidualBlock(
      new ceres::AutoDiffCostFunction<Functor, kResiduals, kSize>(
          new Functor(functor)),
      nullptr, x);
}

TEST(CeresEndings, AResidualThatCannotReachZero) {
  const CeresSummary summary =
      ExpectAsGoodAsCeres({1}, [](double* x, ceres::Problem& problem) {
        AddResiduals<1, 1>(problem, x, [](const auto* p, auto* r) {
          r[0] = p[0] * p[0] + 1.0;
          return true;
        });
      });
  EXPECT_NEAR(summary.final_cost, 0.5, 1e-12);
}

TEST(CeresEndings, AnArmThatReachesForTargetsOutOfItsReach) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(-3, 3), distance(2.5, 6);
  for (int k = 0; k < 200; ++k) {
    SCOPED_TRACE(k);
    const double radius = distance(random), bearing = angle(random);
    const Vector start = {angle(random), angle(random), angle(random)};
    const CeresSummary summary =
        ExpectAsGoodAsCeres(start, [&](double* x, ceres::Problem& problem) {
          AddResiduals<2, 3>(problem, x, [=](const auto* p, auto* r) {
            const auto second = p[0] + p[1], third = second + p[2];
            r[0] = cos(p[0]) + 0.8 * cos(second) + 0.5 * cos(third) -
                   radius * cos(bearing);
            r[1] = sin(p[0]) + 0.8 * sin(second) + 0.5 * sin(third) -
                   radius * sin(bearing);
            return true;
          });
        });
    EXPECT_NEAR(summary.final_cost, std::pow(radius - 2.3, 2) / 2, 1e-8);
  }
}

// The benchmark has more runs of each.
TEST(CeresEndings, TheFirstRunsOfEachFamilyInTheCorpus) {
  for (const corpus::Family& family : corpus::kFamilies) {
    for (int run = 0; run < 4; ++run) {
      const corpus::Outcome outcome = corpus::Judge(family.build, 0, run);
      EXPECT_FALSE(outcome.wrong)
          << family.name << " " << run << ": " << outcome.remark;
      EXPECT_LE(outcome.passes, 300) << family.name << " " << run;
    }
  }
}

TEST(CeresEndings, RangesToBeaconsInOneLineOrPlane) {
  std::mt19937 random(2);
  std::normal_distribution<double> normal;
  for (int k = 0; k < 60; ++k) {
    SCOPED_TRACE(k);
    // The source is among the beacons, so noise often leaves no height to fit.
    Vector beacons;
    for (int i = 0; i < 6; ++i) {
      const double east = 10 * normal(random),
                   north = k % 2 * 10 * normal(random);
      beacons.insert(beacons.end(), {east, north,
                                     std::abs(std::hypot(east - 1, north) +
                                              0.1 * normal(random))});
    }
    ExpectAsGoodAsCeres({0, 1, 2}, [&](double* x, ceres::Problem& problem) {
      for (size_t i = 0; i < beacons.size(); i += 3) {
        AddResiduals<1, 3>(
            problem, x, [b = &beacons[i]](const auto* p, auto* r) {
              r[0] = sqrt((p[0] - b[0]) * (p[0] - b[0]) +
                          (p[1] - b[1]) * (p[1] - b[1]) + p[2] * p[2]) -
                     b[2];
              return true;
            });
      }
    });
  }
}

// a exp(b t) - y
class SinglePrecisionCurve : public ceres::SizedCostFunction<1, 2> {
 public:
  SinglePrecisionCurve(float t, float y) : t_(t), y_(y) {}

  bool Evaluate(const double* const* x, double* residual,
                double** jacobians) const override {
    const auto a = static_cast<float>(x[0][0]);
    const float growth = std::exp(static_cast<float>(x[0][1]) * t_);
    *residual = a * growth - y_;
    if (jacobians != nullptr && jacobians[0] != nullptr) {
      jacobians[0][0] = growth;
      jacobians[0][1] = a * t_ * growth;
    }
    return true;
  }

 private:
  float t_;
  float y_;
};

TEST(CeresEndings, ACurveFitInSinglePrecision) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    ExpectAsGoodAsCeres({1, 0}, [&](double* x, ceres::Problem& problem) {
      std::mt19937 random(seed);
      std::normal_distribution<float> noise(0, std::pow(0.1F, 1.0F + seed % 3));
      for (int i = 0; i < 50; ++i) {
        const float t = i / 10.0F;
        problem.AddResidualBlock(
            new SinglePrecisionCurve(t, 2 * std::exp(0.3F * t) + noise(random)),
            nullptr, x);
      }
    });
  }
}

TEST(CeresEndings, PowellsSingularFunction) {
  const CeresSummary summary = ExpectAsGoodAsCeres(
      {3, -1, 0, 1}, [](double* x, ceres::Problem& problem) {
        AddResiduals<4, 4>(problem, x, [](const auto* p, auto* r) {
          r[0] = p[0] + 10.0 * p[1];
          r[1] = std::sqrt(5.0) * (p[2] - p[3]);
          r[2] = (p[1] - 2.0 * p[2]) * (p[1] - 2.0 * p[2]);
          r[3] = std::sqrt(10.0) * (p[0] - p[3]) * (p[0] - p[3]);
          return true;
        });
      });
  EXPECT_LE(summary.gradient_evaluations, 100);
}

TEST(CeresEndings, AWrongJacobianFails) {
  for (const double unit : {1e-8, 1.0, 1e8}) {
    double x = 5;
    ceres::Problem problem;
    for (const double target : {1.0, 2.0}) {
      problem.AddResidualBlock(
          new Scalar([=](double at, double& residual, double& slope) {
            residual = unit * (at - target);
            slope = unit * (target == 1 ? 1 : 0.2);
            return true;
          }),
          nullptr, &x);
    }
    EXPECT_EQ(Solved(problem).status, Status::kSearchFailed) << unit;
  }
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_ENDING_TESTS_H_
