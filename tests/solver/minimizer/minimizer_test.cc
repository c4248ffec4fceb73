// The minimizer alone, told the sums of one loss in two unknowns.
#include "solver/minimizer/minimizer.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "solver/minimizer/pass_sums.h"

namespace proxmesh::internal {
namespace {

// Returns the value, and sets the gradient.
using Function = std::function<double(const double*, double*)>;

class Driven {
 public:
  Driven(const Function& function, double first, double second,
         const char* tolerance = nullptr) {
    if (tolerance != nullptr) SetTolerance(tolerance);
    loss_.evaluate = [function](int32_t, const double* x, double* value,
                                double* gradient) {
      *value = function(x, gradient);
      return true;
    };
    minimizer.Start(Eigen::Vector2d(first, second));
  }

  void SetTolerance(const char* tolerance) {
    options_.Set("tolerance", tolerance);
    settings_ = Settings(options_);
  }

  Decision Pass() {
    const PassSums sums(2, minimizer.gather());
    Vector total(sums.room());
    sums.Fill(loss_, 0, 1, minimizer.trial().data(), Retreat::kPossible,
              total.data());
    return minimizer.Tell(total.data());
  }

  Status Run() {
    for (int pass = 0; pass < 500; ++pass) {
      if (const Ending ending = Pass().ending) return ending.status;
      verified = verified || minimizer.state() == Minimizer::State::kVerifying;
    }
    return Status::kIterationLimit;
  }

 private:
  OptionValues options_{OptionTable()};
  Settings settings_{options_};
  Regularizer regularizer_{2};
  Loss loss_;

 public:
  Minimizer minimizer{2, regularizer_, settings_, Plan()};
  bool verified = false;
};

// unit (1 + cosh(x_0 - 1) + cosh(scale x_1 - 2))
Function Bowl(double unit, double scale) {
  return [=](const double* x, double* gradient) {
    gradient[0] = unit * std::sinh(x[0] - 1);
    gradient[1] = unit * scale * std::sinh(scale * x[1] - 2);
    return unit * (1 + std::cosh(x[0] - 1) + std::cosh(scale * x[1] - 2));
  };
}

TEST(Minimizer, GoesThroughItsStates) {
  Driven run(Bowl(1, 1), 0, 0, "1e-2");
  EXPECT_EQ(run.minimizer.state(), Minimizer::State::kStarting);
  const Decision first = run.Pass();
  EXPECT_TRUE(first.accepted);
  EXPECT_DOUBLE_EQ(first.measures.objective, 1 + std::cosh(1) + std::cosh(2));
  EXPECT_EQ(run.minimizer.state(), Minimizer::State::kSearching);
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_EQ(run.minimizer.state(), Minimizer::State::kEnded);
  EXPECT_TRUE(run.minimizer.Resume().ending);
  run.SetTolerance("1e-10");
  EXPECT_FALSE(run.minimizer.Resume().ending);
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_NEAR(run.minimizer.solution()[1], 2, 1e-9);
}

TEST(Minimizer, EndsNearTheOptimumInAnyUnits) {
  for (const double unit : {1e-20, 1e-8, 1.0, 1e8, 1e20}) {
    for (const double scale : {1e-12, 1e-6, 1.0, 1e6, 1e12}) {
      SCOPED_TRACE(testing::Message() << unit << " " << scale);
      Driven run(Bowl(unit, scale), 0, 0);
      const Status status = run.Run();
      EXPECT_TRUE(status == Status::kOk || (unit * std::max(scale, 1.0) > 1e6 &&
                                            status == Status::kPrecisionLimit));
      EXPECT_NEAR(run.minimizer.solution()[0], 1, 1e-4);
      EXPECT_NEAR(run.minimizer.solution()[1] * scale, 2, 1e-4);
    }
  }
}

TEST(Minimizer, AGivenToleranceDecidesAlone) {
  Driven run(Bowl(1e-8, 1), 0, 0, "1e-6");
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_GT(std::abs(run.minimizer.solution()[1] - 2), 0.1);
}

TEST(Minimizer, IsNotFooledByAFarStart) {
  Driven run(Bowl(1, 1), 100, -50);
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_NEAR(run.minimizer.solution()[1], 2, 1e-5);
}

TEST(Minimizer, EndsWhereTheObjectiveTendsToZero) {
  Driven run(
      [](const double* x, double* gradient) {
        gradient[0] = 4 * std::pow(x[0], 3);
        gradient[1] = 2 * x[1];
        return std::pow(x[0], 4) + x[1] * x[1];
      },
      1, 2);
  EXPECT_EQ(run.Run(), Status::kOk);
  EXPECT_LT(run.minimizer.solution().norm(), 1e-5);
}

TEST(Minimizer, TellsNoiseFromAWrongGradient) {
  for (const double unit : {1e-10, 1.0, 1e10}) {
    SCOPED_TRACE(unit);
    Driven noisy(
        [unit](const double* x, double* gradient) {
          const double value = Bowl(unit, 1)(x, gradient);
          const double noise = 1e-7 * unit * std::sin(1e12 * (x[0] + 2 * x[1]));
          gradient[0] += 100 * noise;
          return value + noise;
        },
        0, 0);
    EXPECT_TRUE(noisy.Run() <= Status::kPrecisionLimit);
    EXPECT_NEAR(noisy.minimizer.solution()[1], 2, 1e-2);

    Driven wrong(
        [unit](const double* x, double* gradient) {
          const double value = Bowl(unit, 1)(x, gradient);
          gradient[0] += 0.3 * unit;
          return value;
        },
        3, 0);
    EXPECT_EQ(wrong.Run(), Status::kSearchFailed);
    EXPECT_TRUE(wrong.verified);
  }
}

TEST(Minimizer, AValueThatNeverChangesContradictsItsGradient) {
  Driven run(
      [](const double* x, double* gradient) {
        Bowl(1, 1)(x, gradient);
        return 7.0;
      },
      0, 0);
  EXPECT_EQ(run.Run(), Status::kSearchFailed);
}

}  // namespace
}  // namespace proxmesh::internal
