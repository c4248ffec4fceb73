#include <cfenv>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

TEST(GradientCheck, NamesTheWrongAgentAndCoordinate) {
  const Sigmoid loss(4);
  const Doubles x = {0.3, -1, 0, 2, 0.1, 0.5};
  Problem problem = loss.Make();
  EXPECT_NO_THROW(problem.CheckGradient(x));
  for (const double factor : {1.0001, -1.0, 0.0, double{NAN}}) {
    problem.SetLoss(
        [=](int i, Input at, Output gradient) {
          const double value = loss(i, at, gradient);
          if (!gradient.empty()) gradient[4] *= factor;
          return value;
        },
        2);
    EXPECT_THAT(Refusal([&] { problem.CheckGradient(x); }),
                AllOf(HasSubstr("wrong_gradient"), HasSubstr("agent 2"),
                      HasSubstr("coordinate 4")));
  }
}

TEST(GradientCheck, AcceptsAZeroGradient) {
  const Problem problem = Bowls::Make(2, 1, 0);
  EXPECT_NO_THROW(
      problem.CheckGradient({Bowls::Target(0, 0), Bowls::Target(0, 1)}));
}

TEST(GradientCheck, AcceptsTinyScalesLargeOffsetsAndTheDomainsEdge) {
  Problem problem(3, 1);
  problem.SetLoss([](int, Input x, Output gradient) {
    if (x[1] < 0) throw OutsideDomain();
    if (!gradient.empty()) {
      gradient[0] = 1e7 * std::cos(1e7 * x[0]);
      gradient[1] = std::exp(x[1]);
      gradient[2] = 3 * x[2] * x[2];
    }
    return 1e4 + std::sin(1e7 * x[0]) + std::exp(x[1]) + std::pow(x[2], 3);
  });
  EXPECT_NO_THROW(problem.CheckGradient({1e-7, 0, 0}));
}

// A point p of the unit circle, a plain number s, and privately a point q of
// the circle and a number w >= 1. The loss is s p.q + w log w.
struct Compasses {
  static void Turn(Input x, Input step, Output moved) {
    moved[0] = std::cos(step[0]) * x[0] - std::sin(step[0]) * x[1];
    moved[1] = std::sin(step[0]) * x[0] + std::cos(step[0]) * x[1];
  }

  // The slopes are those of s, p's angle, q's angle and w.
  Problem Make() const {
    Problem problem(3, 2);
    SetManifold(problem, 0, 2, 1, Turn);
    SetManifold(problem, 3, 2, 1, Turn, 1);
    // Like a solve, the check moves w within its bound.
    SetPrivate(problem, 1, {0.6, 0.8, -5.0}, {-HUGE_VAL, -HUGE_VAL, 1.0});
    SparsePattern pattern;
    for (const auto& [start, size] :
         {std::pair(2, 1), {0, 2}, {3, 2}, {5, 1}}) {
      const int32_t block = pattern.AddBlock(start, size);
      pattern.AddPair(block, block);
    }
    SetSparseCurvature(problem, 1, pattern,
                       [*this](int, Input v, Output gradient, Output entries) {
                         if (v[5] < 1) throw OutsideDomain();
                         const double dot = v[1] * v[3] + v[2] * v[4];
                         const double cross = v[1] * v[4] - v[2] * v[3];
                         const Doubles slopes = {dot, v[0] * cross,
                                                 -v[0] * cross,
                                                 std::log(v[5]) + 1};
                         for (int k = 0; k < 4; ++k) {
                           gradient[k] += slopes[k] * (k == wrong ? 1.0001 : 1);
                           EXPECT_EQ(std::exchange(entries[k], 1), 0);
                         }
                         return v[0] * dot + v[5] * std::log(v[5]);
                       });
    return problem;
  }

  int wrong = -1;
};

TEST(GradientCheck, ChecksSparseCurvatureOnManifoldsAndPrivateBlocks) {
  const Doubles x = {0.28, -0.96, 3};
  EXPECT_NO_THROW(Compasses().Make().CheckGradient(x));
  for (int wrong = 0; wrong < 4; ++wrong) {
    EXPECT_THAT(Refusal([&] { Compasses{wrong}.Make().CheckGradient(x); }),
                AllOf(HasSubstr("wrong_gradient"), HasSubstr("agent 1"),
                      HasSubstr("block " + std::to_string(wrong))));
  }
  Problem problem = Compasses().Make();
  SetPrivate(problem, 1, {0.6, 0.8, 0.0});
  EXPECT_THAT(Refusal([&] { problem.CheckGradient(x); }),
              HasSubstr("outside the domain of agent 1"));
  SetPrivate(problem, 1, {0.6, 0.8});
  EXPECT_THAT(Refusal([&] { problem.CheckGradient(x); }),
              HasSubstr("block 3 of agent 1 ends at index 5"));
}

TEST(GradientCheck, ChecksBothGradientsOfAnAgentThatHasTwo) {
  for (const auto& [plain, sparse] : {std::pair(2, 2), {3, 2}, {2, 3}}) {
    const auto square = [](int factor) {
      return [factor](int, Input x, Output gradient, auto...) {
        if (!gradient.empty()) gradient[0] = factor * x[0];
        return x[0] * x[0];
      };
    };
    Problem problem(1, 1);
    problem.SetLoss(square(plain));
    SetSparseCurvature(problem, 0, {{0}, {1}, {}, {}}, square(sparse));
    EXPECT_THAT(Refusal([&] { problem.CheckGradient({1.0}); }),
                HasSubstr(plain == sparse ? "no error" : "is 3 in coordinate"));
  }
}

TEST(GradientCheck, RaisesNoFloatingPointException) {
  // The domain ends at 0, or is that point alone. Outside it is any non-value.
  for (const double reach : {1.0, 0.0}) {
    for (const double outside : {HUGE_VAL, double{NAN}}) {
      for (const double slope : {1.0, 2.0, HUGE_VAL, double{NAN}}) {
        Problem problem(1, 1);
        problem.SetLoss([=](int, Input x, Output gradient) {
          if (!gradient.empty()) gradient[0] = slope;
          return x[0] >= 0 && x[0] <= reach ? x[0] : outside;
        });
        std::feclearexcept(FE_ALL_EXCEPT);
        const std::string said = Refusal([&] { problem.CheckGradient({0.0}); });
        EXPECT_EQ(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW),
                  0);
        EXPECT_THAT(
            said,
            HasSubstr(reach > 0 && slope == 1 ? "no error" : "wrong_gradient"));
      }
    }
  }
  const Problem sparse = Compasses().Make();
  std::feclearexcept(FE_ALL_EXCEPT);
  sparse.CheckGradient({1, 0, 0});
  EXPECT_EQ(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), 0);
}

}  // namespace
}  // namespace proxmesh::test
