#include "solver/prox/regularizer.h"

#include <gtest/gtest.h>

#include <set>

#include "solver/prox/operators.h"

static int allocations = 0;

// The linker sends malloc, which Eigen uses, and operator new through these.
#define COUNT_CALLS(function)                       \
  extern "C" void* __real_##function(size_t);       \
  extern "C" void* __wrap_##function(size_t size) { \
    ++allocations;                                  \
    return __real_##function(size);                 \
  }
COUNT_CALLS(malloc)
COUNT_CALLS(_Znwm)
COUNT_CALLS(_Znam)

namespace proxmesh::internal {
namespace {

using Numbers = std::vector<double>;

Regularizer Holding(std::unique_ptr<Term> term) {
  Regularizer h(term->size());
  h.SetTerm(0, std::move(term));
  return h;
}

Numbers ProxOf(Regularizer h, const Numbers& v) {
  Numbers z(v.size());
  h.Prox(1, v.data(), z.data());
  return z;
}

// Every built-in term on four coordinates, for x in units of `unit`.
std::vector<Regularizer> EveryTerm(double unit, bool bounded) {
  const int32_t groups[] = {0, 1, 0, 1};
  const double normal[] = {1, -2, 3, 4};
  const double l1_factors[] = {0, 2, 1, 0.5};
  std::vector<Regularizer> all = {
      Holding(MakeL1(4, unit, nullptr)),
      Holding(MakeElasticNet(4, unit, 0.5)),
      Holding(MakeL2Norm(4, unit)),
      Holding(MakeGroupLasso(4, unit, unit / 2, 2, groups, nullptr)),
      Holding(
          MakeGroupLasso(4, unit, unit / 2, 2, groups, nullptr, l1_factors)),
      Holding(MakeTotalVariation(4, unit)),
      Holding(MakeNuclearNorm(2, 2, unit)),
      Holding(MakeL1Ball(4, 3 * unit)),
      Holding(MakeL2Ball(4, 3 * unit)),
      Holding(MakeSimplex(4, 3 * unit)),
      Holding(MakeHalfSpace(4, normal, unit))};
  const Numbers lower(4, -unit);
  const Numbers upper(4, 1.5 * unit);
  for (Regularizer& h : all) {
    if (bounded) h.SetBounds(0, 4, lower.data(), upper.data());
  }
  return all;
}

TEST(Regularizer, ProxIsTheSameInAnyUnit) {
  for (const bool bounded : {false, true}) {
    const auto plain = EveryTerm(1, bounded);
    for (const double unit : {1e-200, 1e-9, 1e9, 1e200}) {
      const auto scaled = EveryTerm(unit, bounded);
      for (size_t k = 0; k < plain.size(); ++k) {
        const Numbers expected = ProxOf(plain[k], {5, -3, 0.25, 2});
        const Numbers z =
            ProxOf(scaled[k], {5 * unit, -3 * unit, 0.25 * unit, 2 * unit});
        for (int j = 0; j < 4; ++j) {
          EXPECT_NEAR(z[j] / unit, expected[j], 1e-12) << scaled[k].Describe();
        }
      }
    }
  }
}

TEST(Regularizer, MeanOfFeasiblePointsIsFeasibleInAnyUnit) {
  for (const double unit : {1e-100, 0.1, 1e100}) {
    for (Regularizer& h : EveryTerm(unit, true)) {
      const Numbers z = ProxOf(h, {7 * unit, -3 * unit, unit / 3, 2 * unit});
      Numbers mean(4);
      for (int k = 0; k < 40000; ++k) mean[k % 4] += z[k % 4] / 10000;
      EXPECT_LT(h.Value(mean.data()), HUGE_VAL) << h.Describe();
      mean[0] = 1.500001 * unit;
      EXPECT_EQ(h.Value(mean.data()), HUGE_VAL) << h.Describe();
    }
  }
}

TEST(Regularizer, InputThatDwarfsTheSetStillLandsOnIt) {
  const Numbers v = {1e30, 1e30, -1e29, 3};
  EXPECT_EQ(ProxOf(Holding(MakeSimplex(4, 1)), v), (Numbers{0.5, 0.5, 0, 0}));
  EXPECT_EQ(ProxOf(Holding(MakeL1Ball(4, 1)), v), (Numbers{0.5, 0.5, 0, 0}));
  EXPECT_EQ(ProxOf(Holding(MakeL2Ball(4, 0)), v), Numbers(4));
}

TEST(Regularizer, HugeTotalVariationWeightGivesTheMean) {
  EXPECT_EQ(ProxOf(Holding(MakeTotalVariation(4, 1e300)), {1, 2, 4, 9}),
            Numbers(4, 4));
}

TEST(Regularizer, NanComesOutAndNothingHangs) {
  for (const bool bounded : {false, true}) {
    for (const Regularizer& h : EveryTerm(1, bounded)) {
      EXPECT_TRUE(std::isnan(ProxOf(h, {1, NAN, 2, 3})[1])) << h.Describe();
      EXPECT_NO_THROW(ProxOf(h, {HUGE_VAL, -HUGE_VAL, 2, 3}));
      EXPECT_NO_THROW(ProxOf(h, {1.7e308, -1.7e308, 1.7e308, 3}))
          << h.Describe();
    }
  }
}

TEST(Regularizer, ProxAndValueDoNotAllocate) {
  std::vector<Regularizer> all = EveryTerm(1, true);
  all.push_back(Holding(MakeNuclearNorm(50, 70, 1)));
  Numbers v(3500);
  for (int j = 0; j < 3500; ++j) v[j] = 5 * std::cos(j * j);
  Numbers z(v.size());
  ASSERT_GT(allocations, 0);
  for (Regularizer h : all) {
    allocations = 0;
    h.Prox(1, v.data(), z.data());
    h.Value(z.data());
    EXPECT_EQ(allocations, 0) << h.Describe();
  }
}

TEST(Regularizer, DescriptionsTellTermsApart) {
  std::set<std::string> seen = {Regularizer(4).Describe()};
  for (const bool bounded : {false, true}) {
    for (const double unit : {1.0, 2.0}) {
      for (const Regularizer& h : EveryTerm(unit, bounded)) {
        EXPECT_TRUE(seen.insert(h.Describe()).second) << h.Describe();
      }
    }
  }
  Regularizer many(1000);
  for (int j = 0; j < 1000; ++j) many.SetTerm(j, MakeL2Norm(1, 1));
  const std::string before = many.Describe();
  many.SetTerm(999, MakeL2Norm(1, 2));
  EXPECT_NE(many.Describe(), before);
  EXPECT_LT(before.size(), 200U);
}

TEST(Regularizer, GroupLassoKeepsTheLineThatCheckpointsStore) {
  const int32_t groups[] = {0, 1, 0, 1};
  const double factors[] = {1, 3};
  const auto line = [&](const Numbers& l1_factors) {
    return Holding(
               MakeGroupLasso(4, 2, 0.5, 2, groups, factors,
                              l1_factors.empty() ? nullptr : l1_factors.data()))
        .Describe();
  };
  // From a checkpoint of release 1.0.
  EXPECT_EQ(line({}), "group_lasso on x[0..3] (2, 0.5, #12380893040119621046)");
  EXPECT_NE(line({1, 1, 1, 0}), line({}));
  EXPECT_NE(line({1, 1, 1, 0}), line({1, 1, 0, 1}));
}

TEST(Regularizer, GroupLassoIgnoresACoordinateWithNeitherWeight) {
  const int32_t groups[] = {1, 0, 1, 0};
  const double factors[] = {0, 3};
  const double l1_factors[] = {0, 0, 2, 2};
  const Regularizer h =
      Holding(MakeGroupLasso(4, 1, 1, 2, groups, factors, l1_factors));
  for (int j = 0; j < 4; ++j) EXPECT_EQ(h.Ignores(j), j == 1) << j;
}

TEST(Regularizer, RemovedBoundsLeaveNoTrace) {
  Regularizer h = Holding(MakeL1(2, 0.5, nullptr));
  const double zero = 0;
  h.SetBounds(1, 1, &zero, nullptr);
  h.SetBounds(0, 2, nullptr, nullptr);
  EXPECT_EQ(h.Describe(), "l1 on x[0..1] (0.5)");
}

TEST(Regularizer, CopiesAreIndependent) {
  Regularizer h = Holding(MakeL1(1, 1, nullptr));
  Regularizer copy = Holding(MakeL2Ball(1, 9));
  copy = h;
  h.SetTerm(0, MakeL1(1, 2, nullptr));
  EXPECT_EQ(ProxOf(copy, {5}), Numbers{4});
  EXPECT_EQ(ProxOf(h, {5}), Numbers{3});
}

TEST(Regularizer, SeparableFormCoversAllOfX) {
  Regularizer h(4);
  const double factors[] = {1, 3};
  h.SetTerm(0, MakeL1(2, 2, factors));
  h.SetTerm(3, MakeElasticNet(1, 5, 7));
  h.SetBounds(2, 1, &factors[0], &factors[1]);
  const SeparableForm form = h.Separable().value_or(SeparableForm());
  EXPECT_EQ(form.l1, (Numbers{2, 6, 0, 5}));
  EXPECT_EQ(form.l2, (Numbers{0, 0, 0, 7}));
  EXPECT_EQ(form.lower, (Numbers{-HUGE_VAL, -HUGE_VAL, 1, -HUGE_VAL}));
  EXPECT_EQ(form.upper, (Numbers{HUGE_VAL, HUGE_VAL, 3, HUGE_VAL}));
  h.SetTerm(2, MakeL2Norm(1, 1));
  EXPECT_FALSE(h.Separable());
}

TEST(Regularizer, LargestUsefulWeightIsTheDualNorm) {
  const double zero[] = {0, 0, 0, 0};
  const double other[] = {0, 0, 0, 1};
  const double gradient[] = {3, 0, 0, -4};
  const double factors[] = {0.5, 1, 1, 0};
  const int32_t groups[] = {0, 0, 1, 1};
  const auto at = [&](const double* x, std::unique_ptr<Term> term) {
    return Holding(std::move(term)).LargestUsefulWeight(x, gradient);
  };
  EXPECT_EQ(at(zero, MakeL1(4, 9, nullptr)), 4);
  EXPECT_EQ(at(other, MakeL1(4, 9, factors)), 6);
  EXPECT_EQ(at(zero, MakeL2Norm(4, 9)), 5);
  EXPECT_EQ(at(zero, MakeGroupLasso(4, 9, 1, 2, groups, factors)), 4);
  // The pulls are (3 - 0.5) / 0.5 and (4 - 0) / 1.
  EXPECT_EQ(at(zero, MakeGroupLasso(4, 9, 1, 2, groups, factors, factors)), 5);
  EXPECT_EQ(at(zero, MakeNuclearNorm(2, 2, 9)), 4);
  EXPECT_TRUE(std::isnan(at(other, MakeL1(4, 9, nullptr))));
  EXPECT_TRUE(std::isnan(at(zero, MakeL1(4, 0, nullptr))));
  EXPECT_TRUE(std::isnan(at(zero, MakeL2Ball(4, 1))));
  Regularizer nonpositive = Holding(MakeL1(4, 9, nullptr));
  nonpositive.SetBounds(0, 4, nullptr, zero);
  EXPECT_EQ(nonpositive.LargestUsefulWeight(zero, gradient), 3);
}

}  // namespace
}  // namespace proxmesh::internal
