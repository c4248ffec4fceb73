// Problems whose answers the tests can work out for themselves.
#ifndef PROXMESH_TESTS_SOLVER_FIXTURES_H_
#define PROXMESH_TESTS_SOLVER_FIXTURES_H_

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "proxmesh/proxmesh.hpp"

namespace proxmesh::test {

using Doubles = std::vector<double>;
using Input = Problem::Input;
using Output = Problem::Output;
using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

inline double Shrink(double v, double by) {
  return std::copysign(std::max(std::abs(v) - by, 0.0), v);
}

// In (-1, 1), and the same on every platform.
inline double Draw(std::mt19937& random) {
  return (static_cast<double>(random()) + 0.5) / 2147483648.0 - 1;
}

// g_i = sum_j c_ij (x_j - t_ij)^2 / 2, with an L1 term in mind.
struct Bowls {
  static double Curvature(int i, int j) { return 1 + (i + 2 * j) % 3; }
  static double Target(int i, int j) {
    return (j % 2) * (2.0 - j) + 0.1 * (i % 4);
  }

  double operator()(int i, Input x, Output gradient) const {
    double value = 0;
    for (int j = 0; j < x.size(); ++j) {
      const double residual = x[j] - Target(i, j);
      value += Curvature(i, j) * residual * residual / 2;
      if (!gradient.empty()) gradient[j] = Curvature(i, j) * residual;
    }
    return value;
  }

  static Problem Make(int n, int m, double l1) {
    Problem problem(n, m);
    problem.SetLoss(Bowls());
    problem.SetL1(l1);
    return problem;
  }

  static void AddCurvature(Problem& problem) {
    problem.SetCurvature([](int i, Input x, Output gradient, Output matrix) {
      for (int j = 0; j < x.size(); ++j)
        matrix[j * x.size() + j] = Curvature(i, j);
      return Bowls()(i, x, gradient);
    });
  }

  static Doubles Minimizer(int n, int m, double l1) {
    Doubles x(n);
    for (int j = 0; j < n; ++j) {
      double weight = 0;
      for (int i = 0; i < m; ++i) {
        weight += Curvature(i, j) / m;
        x[j] += Curvature(i, j) * Target(i, j) / m;
      }
      x[j] = Shrink(x[j], l1) / weight;
    }
    return x;
  }
};

// The paper's non-convex loss on drawn rows, which differ from agent to agent.
class Sigmoid {
 public:
  static constexpr int kDimension = 6;
  static constexpr int kRows = 12;
  static constexpr double kL1 = 0.02;
  static constexpr double kL2 = 0.005;

  explicit Sigmoid(int m) : m_(m) {
    std::mt19937 random(7);
    for (int r = 0; r < m * kRows; ++r) {
      Doubles row(kDimension);
      for (double& entry : row) entry = 2 * Draw(random);
      row[r / kRows % kDimension] += 1;
      const double label = row[0] - row[1] + Draw(random) > 0 ? 1 : -1;
      for (const double entry : row) signed_rows_.push_back(label * entry);
    }
  }

  double operator()(int i, Input x, Output gradient) const {
    double value = 0;
    for (int j = 0; j < kDimension; ++j) {
      value += kL2 * x[j] * x[j];
      if (!gradient.empty()) gradient[j] = 2 * kL2 * x[j];
    }
    for (int r = i * kRows; r < (i + 1) * kRows; ++r) {
      const double* row = &signed_rows_[r * kDimension];
      double margin = 0;
      for (int j = 0; j < kDimension; ++j) margin += row[j] * x[j];
      const double loss = 1 / (1 + std::exp(margin));
      value += loss / kRows;
      for (int j = 0; j < gradient.size(); ++j) {
        gradient[j] -= loss * (1 - loss) * row[j] / kRows;
      }
    }
    return value;
  }

  Problem Make() const {
    Problem problem(kDimension, m_);
    problem.SetLoss(*this);
    problem.SetL1(kL1);
    return problem;
  }

  double Stationarity(const Doubles& x) const {
    Doubles moved = x;
    Doubles gradient(kDimension);
    for (int i = 0; i < m_; ++i) {
      (*this)(i, x, gradient);
      for (int j = 0; j < kDimension; ++j) moved[j] -= gradient[j] / m_;
    }
    double largest = 0;
    for (int j = 0; j < kDimension; ++j) {
      largest = std::max(largest, std::abs(x[j] - Shrink(moved[j], kL1)));
    }
    return largest;
  }

 private:
  int m_;
  Doubles signed_rows_;
};

// The solver cannot tell that this term is separable.
inline void SetL1ByCallback(Problem& problem, double weight) {
  problem.SetProx(
      [weight](double step, Input v, Output z) {
        for (int j = 0; j < v.size(); ++j) z[j] = Shrink(v[j], step * weight);
      },
      [weight](Input x) {
        double sum = 0;
        for (const double entry : x) sum += std::abs(entry);
        return weight * sum;
      });
}

// A path on which one link is live in each round.
inline Graph SlowPath(int m) {
  Graph graph(m);
  for (int i = 0; i + 1 < m; ++i) graph.AddRound({{i, i + 1}});
  return graph;
}

// A ring's links in two alternating halves, told one round at a time.
inline Graph UnforeseenRing(int m,
                            Direction direction = Direction::kUndirected) {
  const auto describe = [m](int64_t t) {
    Round round;
    for (int i = static_cast<int>(t % 2); i < m; i += 2) {
      round.links.push_back({i, (i + 1) % m});
    }
    return round;
  };
  return Graph::FromCallback(m, describe, direction);
}

using Options = std::vector<std::pair<std::string, std::string>>;

inline Solver MakeSolver(const Problem& problem, const Graph& graph,
                         const Options& options = {}) {
  Solver solver(problem, graph);
  for (const auto& [name, value] : options) solver.SetOption(name, value);
  return solver;
}

inline std::vector<Doubles> Estimates(const SolverView& solver, int m) {
  std::vector<Doubles> estimates(m);
  for (int i = 0; i < m; ++i) estimates[i] = solver.Estimate(i);
  return estimates;
}

// A checkpoint that a release wrote. It must never be regenerated.
inline std::string Fixture(const std::string& name) {
  return PROXMESH_SOURCE_DIR "/tests/solver/checkpoints/" + name + ".bin";
}

// "status: message" of the error that the call throws.
inline std::string Refusal(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return StatusName(error.status()) + std::string(": ") + error.what();
  }
  return "no error";
}

inline std::string RunRefusal(Solver& solver) {
  return Refusal([&] { solver.Run(); });
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_SOLVER_FIXTURES_H_
