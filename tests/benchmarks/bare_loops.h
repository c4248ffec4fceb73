// Each method's arithmetic with nothing around it: no checks, measurements,
// messages or virtual calls. Column i of a matrix belongs to agent i.
#ifndef PROXMESH_TESTS_BENCHMARKS_BARE_LOOPS_H_
#define PROXMESH_TESTS_BENCHMARKS_BARE_LOOPS_H_

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <vector>

#include "proxmesh/proxmesh.hpp"

namespace proxmesh::bare {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kPeriod = 4;
constexpr double kL1 = 1e-7;

inline Graph MakeGraph(int32_t agents) {
  return Graph::RandomPeriodic(agents, kPeriod, 1);
}

template <typename Work>
double Seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

// Separable quadratics, conditioned badly enough that no method finishes.
class Losses {
 public:
  explicit Losses(int64_t n) : curvatures_(n) {
    for (int64_t j = 0; j < n; ++j) {
      curvatures_[j] =
          std::pow(1e-6, static_cast<double>(j) / static_cast<double>(n));
    }
  }

  double operator()(int32_t agent, const double* x, double* gradient) const {
    double value = 0;
    for (size_t j = 0; j < curvatures_.size(); ++j) {
      const double offset = x[j] - (1 + agent % 3);
      value += curvatures_[j] * offset * offset / 2;
      if (gradient != nullptr) gradient[j] = curvatures_[j] * offset;
    }
    return value;
  }

  // Returns the seconds that it took, which are not the method's.
  double Pass(const MatrixXd& points, MatrixXd& gradients) const {
    return Seconds([&] {
      for (int32_t i = 0; i < points.cols(); ++i) {
        (*this)(i, &points(0, i), &gradients(0, i));
      }
    });
  }

 private:
  std::vector<double> curvatures_;
};

inline double SoftThreshold(double v, double threshold) {
  return v - std::clamp(v, -threshold, threshold);
}

// A round's weights in compressed sparse row form, the diagonal first.
class MixingMatrix {
 public:
  MixingMatrix(const Round& round, int32_t agents) {
    std::vector<std::vector<size_t>> incoming(agents);
    for (size_t k = 0; k < round.links.size(); ++k) {
      incoming[round.links[k].to].push_back(k);
    }
    for (int32_t i = 0; i < agents; ++i) {
      columns_.push_back(i);
      weights_.push_back(1);
      for (const size_t k : incoming[i]) {
        columns_.push_back(round.links[k].from);
        weights_.push_back(round.weights[k]);
        weights_[starts_[i]] -= round.weights[k];
      }
      starts_.push_back(columns_.size());
    }
  }

  void Apply(int64_t n, const double* __restrict x,
             double* __restrict out) const {
    for (size_t i = 0; i + 1 < starts_.size(); ++i, out += n) {
      const double own = weights_[starts_[i]];
      for (int64_t j = 0; j < n; ++j) out[j] = own * x[i * n + j];
      for (size_t e = starts_[i] + 1; e < starts_[i + 1]; ++e) {
        const double weight = weights_[e];
        const double* other = x + columns_[e] * n;
        for (int64_t j = 0; j < n; ++j) out[j] += weight * other[j];
      }
    }
  }

 private:
  std::vector<size_t> starts_ = {0};
  std::vector<int32_t> columns_;
  std::vector<double> weights_;
};

// A round of dpg: X' = A(t) X. Each Step returns the seconds spent in losses.
class Mixing {
 public:
  Mixing(int32_t agents, int64_t n)
      : state_(MatrixXd::Ones(n, agents)), mixed_(state_) {
    const Graph graph = MakeGraph(agents);
    for (int t = 0; t < kPeriod; ++t) {
      period_.emplace_back(graph.GetRound(t), agents);
    }
  }

  double Step() {
    period_[clock_++ % kPeriod].Apply(state_.rows(), state_.data(),
                                      mixed_.data());
    state_.swap(mixed_);
    return 0;
  }

  MatrixXd& state() { return state_; }

 private:
  MatrixXd state_;
  MatrixXd mixed_;
  std::vector<MixingMatrix> period_;
  size_t clock_ = 0;
};

// A round of next, with the agents' estimates Z:
//   X' = A(t) Z;   Y' = A(t) Y + G(X') - G(X);   Z' = prox(X' - a Y').
class Tracking {
 public:
  Tracking(int32_t agents, int64_t n)
      : losses_(n),
        mixing_(agents, 2 * n),
        estimates_(MatrixXd::Ones(n, agents)),
        gradients_(n, agents),
        old_gradients_(MatrixXd::Zero(n, agents)) {
    losses_.Pass(mixing_.state(), gradients_);
    mixing_.state().bottomRows(n) = gradients_;
  }

  double Step() {
    constexpr double kStep = 0.1;
    const int64_t n = gradients_.rows();
    mixing_.state().topRows(n) = estimates_;
    mixing_.Step();
    gradients_.swap(old_gradients_);
    const double seconds = losses_.Pass(mixing_.state(), gradients_);
    for (int32_t i = 0; i < gradients_.cols(); ++i) {
      const double* x = &mixing_.state()(0, i);
      double* y = &mixing_.state()(n, i);
      VectorXd::Map(y, n) += gradients_.col(i) - old_gradients_.col(i);
      double* z = &estimates_(0, i);
      for (int64_t j = 0; j < n; ++j) {
        z[j] = SoftThreshold(x[j] - kStep * y[j], kStep * kL1);
      }
    }
    return seconds;
  }

 private:
  Losses losses_;
  Mixing mixing_;  // X above Y.
  MatrixXd estimates_;
  MatrixXd gradients_;
  MatrixXd old_gradients_;
};

// A pass of newton: x goes to every agent, and their gradients are summed. The
// root updates the compact matrix B = D - W M^-1 W' with W = [D S, Y], solves
// with it once, and multiplies by it once to check the step. The products have
// the method's sizes, but M is a stand-in that keeps the steps short.
class QuasiNewton {
 public:
  QuasiNewton(int32_t agents, int64_t n)
      : losses_(n),
        x_(VectorXd::Zero(n)),
        gradient_(x_),
        step_(x_),
        diagonal_(VectorXd::Ones(n)),
        work_(n),
        points_(n, agents),
        gradients_(n, agents),
        pairs_(MatrixXd::Zero(n, 2 * kHistory)) {}

  double Step() {
    points_.colwise() = x_;
    const double seconds = losses_.Pass(points_, gradients_);
    const int slot = count_++ % kHistory;
    pairs_.col(slot) = step_;
    pairs_.col(kHistory + slot) = -gradient_;
    gradient_ = gradients_.col(0);
    for (int32_t i = 1; i < gradients_.cols(); ++i) {
      gradient_ += gradients_.col(i);
    }
    gradient_ /= static_cast<double>(gradients_.cols());
    pairs_.col(kHistory + slot) += gradient_;

    // A new D changes all of D S and S'D S.
    auto scaled_steps = pairs_.leftCols(kHistory);
    work_ = 1 + pairs_.col(kHistory + slot).array().square() /
                    static_cast<double>(x_.size());
    diagonal_.array() *= work_.array();
    scaled_steps.array().colwise() *= work_.array();
    MatrixXd middle = pairs_.transpose() * pairs_;
    middle.topLeftCorner(kHistory, kHistory).noalias() +=
        scaled_steps.transpose() * scaled_steps;
    middle.diagonal().array() += 1 + middle.trace();
    const Eigen::PartialPivLU<MatrixXd> lu(middle);

    step_.noalias() = pairs_ * lu.solve(pairs_.transpose() * gradient_);
    step_ = (step_ - gradient_).cwiseQuotient(diagonal_);
    work_.noalias() = pairs_ * lu.solve(pairs_.transpose() * step_);
    for (int64_t j = 0; j < x_.size(); ++j) {
      x_[j] = SoftThreshold(x_[j] + step_[j], kL1);
    }
    return seconds;
  }

 private:
  static constexpr int kHistory = 10;  // The solver's default.

  Losses losses_;
  VectorXd x_;
  VectorXd gradient_;
  VectorXd step_;
  VectorXd diagonal_;  // D
  VectorXd work_;
  MatrixXd points_;
  MatrixXd gradients_;
  MatrixXd pairs_;  // W
  int count_ = 0;
};

}  // namespace proxmesh::bare

#endif  // PROXMESH_TESTS_BENCHMARKS_BARE_LOOPS_H_
