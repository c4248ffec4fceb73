#ifndef PROXMESH_TESTS_PLUGINS_CERES_COSTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_COSTS_H_

#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "ceres/autodiff_cost_function.h"
#include "ceres/sized_cost_function.h"
#include "proxmesh/ceres.hpp"
#include "tests/bindings/cpp/expect_error.h"

namespace proxmesh::test {

using Vector = std::vector<double>;

// The residual a . x - y.
class Row : public ceres::CostFunction {
 public:
  Row(Vector a, double y) : a_(std::move(a)), y_(y) {
    set_num_residuals(1);
    mutable_parameter_block_sizes()->push_back(static_cast<int>(a_.size()));
  }

  bool Evaluate(const double* const* x, double* residual,
                double** jacobians) const override {
    *residual = -y_;
    for (size_t j = 0; j < a_.size(); ++j) *residual += a_[j] * x[0][j];
    if (jacobians != nullptr && jacobians[0] != nullptr) {
      std::copy(a_.begin(), a_.end(), jacobians[0]);
    }
    return true;
  }

 private:
  Vector a_;
  double y_;
};

// One residual of one parameter: function(x, residual, slope).
class Scalar : public ceres::SizedCostFunction<1, 1> {
 public:
  using Function = std::function<bool(double, double&, double&)>;

  explicit Scalar(Function function) : function_(std::move(function)) {}

  bool Evaluate(const double* const* x, double* residual,
                double** jacobians) const override {
    double unused = 0;
    const bool wanted = jacobians != nullptr && jacobians[0] != nullptr;
    return function_(x[0][0], *residual, wanted ? jacobians[0][0] : unused);
  }

 private:
  Function function_;
};

// The two residuals a exp(b[0] t) + b[1] - y and a b[1] / 10.
struct Curve {
  template <typename T>
  bool operator()(const T* a, const T* b, T* residuals) const {
    residuals[0] = a[0] * exp(b[0] * t) + b[1] - y;
    residuals[1] = a[0] * b[1] / 10.0;
    return true;
  }

  static ceres::CostFunction* Create(double t, double y) {
    return new ceres::AutoDiffCostFunction<Curve, 2, 1, 2>(new Curve{t, y});
  }

  double t;
  double y;
};

// A robust fit of Curve, with outliers.
struct CurveFit {
  CurveFit() {
    for (int i = 0; i < 60; ++i) {
      const double t = i / 20.0;
      const double y = 2 * std::exp(-0.7 * t) + 0.3 + 0.05 * std::sin(i * i) +
                       (i % 11 == 0 ? 4 : 0);
      problem.AddResidualBlock(Curve::Create(t, y), new ceres::CauchyLoss(0.3),
                               &a, b);
    }
  }

  Vector values() const { return {a, b[0], b[1]}; }

  double a = 1;
  double b[2] = {-0.2, 0};
  ceres::Problem problem;
};

inline void ExpectNear(const Vector& actual, const Vector& expected,
                       double tolerance) {
  ASSERT_EQ(actual.size(), expected.size());
  for (size_t j = 0; j < actual.size(); ++j) {
    EXPECT_NEAR(actual[j], expected[j], tolerance) << "entry " << j;
  }
}

// By Ceres, from the user's arrays.
template <typename CeresProblem>
double CostOf(CeresProblem&& problem) {
  double cost = NAN;
  problem.Evaluate({}, &cost, nullptr, nullptr, nullptr);
  return cost;
}

template <typename Input>
CeresSummary Solved(const Input& input, const CeresOptions& options = {}) {
  CeresSummary summary;
  Solve(options, &input, &summary);
  return summary;
}

inline CeresOptions WithAgents(int num_agents) {
  CeresOptions options;
  options.num_agents = num_agents;
  return options;
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_COSTS_H_
