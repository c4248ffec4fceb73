// The regularizer as users meet it.
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <cmath>
#include <thread>

#include "tests/bindings/cpp/expect_error.h"

namespace proxmesh {
namespace {

using Vector = std::vector<double>;

void SoftThreshold(double step, Span<const double> v, Span<double> z) {
  for (int64_t j = 0; j < v.size(); ++j) {
    z[j] = std::copysign(std::max(std::abs(v[j]) - step, 0.0), v[j]);
  }
}

TEST(RegularizerAbi, BlocksActApartAndGapsAreOnlyClipped) {
  Problem problem(8, 1);
  problem.SetSimplex(1, {5, 2});
  problem.SetL1(1, {0, 2});
  problem.SetL2Ball(2.5, {3, 2});
  problem.SetBounds({}, {1.5, 9, 6}, {0, 3});
  const Vector z = problem.EvaluateProx(2, {5, -1, 7, 3, 4, 1, 3, -8});
  EXPECT_EQ(z, (Vector{1.5, 0, 6, 1.5, 2, 0, 1, -8}));
  EXPECT_EQ(problem.EvaluateRegularizer(z), 1.5);
  problem.ClearRegularizer();
  EXPECT_EQ(problem.EvaluateProx(2, Vector(8, 7)), Vector(8, 7));
}

TEST(RegularizerAbi, ValuesFollowTheDefinitions) {
  Problem problem(4, 1);
  const auto value = [&] {
    const double result = problem.EvaluateRegularizer({3, 0, -4, 12});
    problem.ClearRegularizer();
    return result;
  };
  problem.SetWeightedL1(2, {1, 1, 0.5, 0});
  EXPECT_EQ(value(), 10);
  problem.SetElasticNet(1, 2);
  EXPECT_EQ(value(), 19 + 2 * 169);
  problem.SetL2Norm(2);
  EXPECT_EQ(value(), 26);
  problem.SetGroupLasso(2, {0, 2, 0, 2}, 1, {1, 7, 0.5});
  EXPECT_EQ(value(), 2 * (5 + 6) + 19);
  problem.SetSparseGroupLasso(2, {0, 2, 0, 2}, 3, {1, 1, 0.5, 0}, {1, 7, 0.5});
  EXPECT_EQ(value(), 2 * (5 + 6) + 3 * 5);
  problem.SetTotalVariation(2);
  EXPECT_EQ(value(), 2 * (3 + 4 + 16));
  problem.SetNuclearNorm(1, 2);
  // The squared sum of two singular values is |X|_F^2 + 2 |det X|.
  EXPECT_NEAR(value(), std::sqrt(169 + 2 * 36), 1e-13);
  for (const double margin : {0.0, 1e-6}) {
    const double expected = margin == 0 ? 0 : HUGE_VAL;
    problem.SetL1Ball(19 - margin);
    EXPECT_EQ(value(), expected);
    problem.SetL2Ball(13 - margin);
    EXPECT_EQ(value(), expected);
    problem.SetHalfSpace({1, 1, 1, 1}, 11 - margin);
    EXPECT_EQ(value(), expected);
    problem.SetSimplex(3 + margin, {0, 2});
    EXPECT_EQ(value(), expected);
  }
  problem.SetSimplex(11);
  EXPECT_EQ(value(), HUGE_VAL);
  problem.SetNonnegative();
  EXPECT_EQ(value(), HUGE_VAL);
}

TEST(RegularizerAbi, TwoNormInABoxIsNotTheClippedProx) {
  Problem problem(2, 1);
  problem.SetL2Norm(1);
  problem.SetBounds({-1, -1}, {1, 1});
  const Vector z = problem.EvaluateProx(1, {3, 1});
  EXPECT_EQ(z[0], 1);
  EXPECT_NEAR(z[1], 0.531, 1e-4);
  EXPECT_NEAR(z[1] + z[1] / std::hypot(1, z[1]), 1, 1e-14);
}

TEST(RegularizerAbi, OnlyTheSameKindOnTheSameBlockReplaces) {
  Problem problem(4, 1);
  problem.SetL1(1, {1, 2});
  problem.SetL1(2, {1, 2});
  EXPECT_REFUSED(problem.SetL2Norm(1, {1, 2}), "overlaps l1 on x[1..2]");
  for (const Block block : {Block{0, 2}, {2, 2}, {1, 1}, {0, 4}}) {
    EXPECT_REFUSED(problem.SetL1(1, block), "overlaps");
  }
  EXPECT_EQ(problem.EvaluateProx(1, {5, 5, 5, 5}), (Vector{5, 3, 3, 5}));
}

TEST(RegularizerAbi, BadArgumentsAreNamedAndChangeNothing) {
  Problem problem(2, 1);
  proxmesh_problem* raw = problem.handle();
  EXPECT_REFUSED(problem.SetL1(-1), "weight is -1");
  EXPECT_REFUSED(problem.SetL1(1, {-1, 1}), "start is -1");
  EXPECT_REFUSED(problem.SetL1(1, {1, 0}), "size is 0");
  EXPECT_REFUSED(problem.SetL1(1, {1, INT64_MAX - 1}), "size is");
  EXPECT_REFUSED(problem.SetWeightedL1(1, {1, NAN}), "factors[1] is nan");
  EXPECT_REFUSED(problem.SetElasticNet(1, HUGE_VAL), "l2_weight is inf");
  EXPECT_REFUSED(problem.SetSparseGroupLasso(1, {0, 1}, 1, {1, -2}),
                 "l1_factors[1] is -2");
  EXPECT_REFUSED(problem.SetSparseGroupLasso(1, {0, 1}, 1, {1}), "l1_factors");
  EXPECT_REFUSED(problem.SetGroupLasso(1, {0, -1}), "groups[1] is -1");
  EXPECT_REFUSED(problem.SetGroupLasso(1, {0, 1}, 0, {1}), "groups[1] is 1");
  EXPECT_REFUSED(problem.SetL2Ball(-1), "radius");
  EXPECT_REFUSED(problem.SetSimplex(NAN), "total");
  EXPECT_REFUSED(problem.SetHalfSpace({0, 0}, -1), "empty");
  EXPECT_REFUSED(problem.SetHalfSpace({1, NAN}, 0), "normal[1]");
  EXPECT_REFUSED(problem.SetBounds({0, 2}, {1, 1}), "lower[1] = 2");
  EXPECT_REFUSED(problem.SetBounds({0, NAN}, {}), "lower[1] = nan");
  EXPECT_REFUSED(problem.SetBounds({0, HUGE_VAL}, {}), "lower[1] = inf");
  EXPECT_REFUSED(problem.EvaluateProx(0, {1, 1}), "step is 0");
  EXPECT_REFUSED(problem.EvaluateProx(1, {1}), "n is 1");
  EXPECT_REFUSED(problem.EvaluateProx(1, {1, NAN}), "v[1] is nan");
  EXPECT_REFUSED(
      Check(proxmesh_problem_set_nuclear_norm(raw, 0, 1LL << 32, 1LL << 32, 1)),
      "rows and columns");
  EXPECT_REFUSED(Check(proxmesh_problem_set_half_space(raw, 0, 2, nullptr, 0)),
                 "normal is NULL");
  EXPECT_REFUSED(Check(proxmesh_problem_set_l1(nullptr, 0, 2, 1, nullptr)),
                 "problem is NULL");
  EXPECT_EQ(problem.EvaluateProx(1, {-5, 5}), (Vector{-5, 5}));
}

TEST(RegularizerAbi, EmptyIntersectionsAreRefusedInEitherOrder) {
  Problem problem(2, 1);
  problem.SetBounds({1, 1}, {2, 2});
  EXPECT_REFUSED(problem.SetL1Ball(1.9), "no point");
  EXPECT_REFUSED(problem.SetL2Ball(1.4), "no point");
  EXPECT_REFUSED(problem.SetSimplex(1.9), "no point");
  EXPECT_REFUSED(problem.SetSimplex(4.1), "no point");
  EXPECT_REFUSED(problem.SetHalfSpace({1, -1}, -1.1), "no point");
  problem.SetL1Ball(2);
  EXPECT_REFUSED(problem.SetBounds({1.5}, {}, {1, 1}), "l1_ball on x[0..1]");
  EXPECT_EQ(problem.EvaluateProx(1, {9, 9}), (Vector{1, 1}));
}

TEST(RegularizerAbi, UserProxKeepsItsZerosAndMeetsTinyBounds) {
  Problem problem(3, 1);
  problem.SetProx(SoftThreshold);
  problem.SetBounds({-1, -1, 1e-9}, {1, 1, 1});
  EXPECT_EQ(problem.EvaluateProx(1, {5, 0.5, 0}), (Vector{1, 0, 1e-9}));
  EXPECT_ERROR(problem.EvaluateRegularizer({0, 0, 1}), Status::kUnavailable,
               "without a value");
}

TEST(RegularizerAbi, FaultsOfAUserProxAreErrors) {
  Problem problem(2, 1);
  problem.SetProx([](double, auto, auto z) { z[0] = 0; },
                  [](auto) { return NAN; });
  EXPECT_ERROR(problem.EvaluateProx(1, {1, 1}), Status::kNotFinite,
               "z[1] = nan for a finite input");
  EXPECT_ERROR(problem.EvaluateRegularizer({1, 1}), Status::kNotFinite,
               "value callback");
  problem.SetProx([](double, auto, auto z) { z[0] = z[1] = 0; });
  problem.SetBounds({1, 1}, {});
  EXPECT_ERROR(problem.EvaluateProx(1, {1, 1}), Status::kMethod,
               "still disagree");
}

TEST(RegularizerAbi, ReleaseRunsOnceWhetherRefusedOrReplaced) {
  Problem problem(2, 1);
  const auto token = std::make_shared<int>();
  const auto set = [&](Block block) {
    problem.SetProx([token](double, auto, auto) {}, nullptr, block);
  };
  set({0, 2});
  set({0, 2});
  EXPECT_REFUSED(set({0, 1}), "overlaps");
  EXPECT_EQ(token.use_count(), 2);
  problem.ClearRegularizer();
  EXPECT_EQ(token.use_count(), 1);
}

TEST(RegularizerAbi, ThreadsMayShareAProblem) {
  Problem problem(200, 1);
  problem.SetTotalVariation(1);
  const auto work = [&](double frequency) {
    Vector v(200);
    for (int j = 0; j < 200; ++j) v[j] = 5 * std::sin(frequency * j);
    const Vector first = problem.EvaluateProx(1, v);
    for (int k = 0; k < 2000; ++k) ASSERT_EQ(problem.EvaluateProx(1, v), first);
  };
  std::thread other(work, 0.3);
  work(1.1);
  other.join();
}

TEST(RegularizerAbi, TheLargestDimensionTakesNoMemory) {
  const auto peak_kilobytes = [] {
    rusage usage = {};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  };
  const auto before = peak_kilobytes();
  Problem problem(100'000'000, 1);
  problem.SetL1(1, {0, 50'000'000});
  problem.SetL2Ball(1, {50'000'000});
  problem.SetBounds({}, {});
  EXPECT_LT(peak_kilobytes() - before, 10'000);
}

}  // namespace
}  // namespace proxmesh
