#include "examples/ceres/nist_score.h"

#include <gtest/gtest.h>

#include <limits>

namespace nist {
namespace {

TEST(NistScore, CountsTheDigitsOfTheWorstParameter) {
  EXPECT_DOUBLE_EQ(CorrectDigits({2, -5}, {2, -5}), 11);
  EXPECT_NEAR(CorrectDigits({2.000002, -5.005}, {2, -5}), 3, 1e-9);
  EXPECT_EQ(CorrectDigits({2, 5}, {2, -5}), 0);
}

TEST(NistScore, AParameterThatIsNotFiniteHasNoDigits) {
  using Limits = std::numeric_limits<double>;
  for (const double bad : {Limits::quiet_NaN(), Limits::infinity()}) {
    EXPECT_EQ(CorrectDigits({bad, -5}, {2, -5}), 0);
    EXPECT_EQ(CorrectDigits({2, bad}, {2, -5}), 0);
  }
}

}  // namespace
}  // namespace nist
