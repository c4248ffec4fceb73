// What docs/methods.md says that the minimizer is indifferent to, on drawn
// problems. tests/corpus has the property of noise.
#include <chrono>
#include <numeric>
#include <thread>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

// Least squares for u_0 exp(u_1 t) + u_2, where u = (x - origin) / units.
struct Decay {
  static constexpr int kRows = 30;

  explicit Decay(int seed) : random(seed), order(kRows) {
    std::iota(order.begin(), order.end(), 0);
    for (const int k : order)
      seen.push_back(3 * std::exp(-0.16 * k) + 1 + 0.1 * Draw(random));
    start = {std::pow(10, -2 + 3 * Draw(random)), Draw(random) - 1.2,
             Draw(random)};
  }

  double operator()(int agent, Input x, Output gradient,
                    Output matrix = {}) const {
    Doubles u(3);
    for (int j = 0; j < 3; ++j) u[j] = (x[j] - origin[j]) / units[j];
    std::fill(gradient.begin(), gradient.end(), 0.0);
    const double weight = size * agents;
    double value = 0;
    for (int k = agent; k < kRows; k += agents) {
      const double t = 0.2 * order[k], growth = std::exp(u[1] * t);
      const double residual = u[0] * growth + u[2] - seen[order[k]];
      const Doubles row = {growth / units[0], u[0] * t * growth / units[1],
                           1 / units[2]};
      value += weight * residual * residual / 2;
      for (int j = 0; j < gradient.size(); ++j)
        gradient[j] += weight * residual * row[j];
      for (int j = 0; j < matrix.size(); ++j)
        matrix[j] += weight * row[j / 3] * row[j % 3];
    }
    return value;
  }

  Solver MakeSolver(const Options& options = {}) const {
    Problem problem(3, agents);
    problem.SetLoss(*this);
    problem.SetCurvature(*this);
    Solver solver =
        test::MakeSolver(problem, Graph::Named("ring", agents), options);
    Doubles x(3);
    for (int j = 0; j < 3; ++j) x[j] = origin[j] + units[j] * start[j];
    solver.SetStart(x);
    return solver;
  }

  // The objectives of the first iterates, while they clearly fall. A long crawl
  // would let the rounding grow.
  Doubles Path() const {
    Solver solver = MakeSolver();
    Doubles path = {HUGE_VAL};
    for (bool running = true; running && path.size() <= 20;) {
      running = solver.Step() == Status::kRunning;
      const double objective = solver.GetDouble("objective") / size;
      if (path.back() - objective < 1e-7 * objective) break;
      path.push_back(objective);
    }
    return {path.begin() + 1, path.end()};
  }

  std::mt19937 random;
  std::vector<int> order;
  Doubles seen;
  Doubles start;
  Doubles origin = {0, 0, 0};
  Doubles units = {1, 1, 1};
  double size = 1;
  int agents = 1;
};

void ExpectSamePath(const Decay& plain, const Decay& changed) {
  const Doubles expected = plain.Path(), path = changed.Path();
  ASSERT_GE(expected.size(), 3U);
  ASSERT_EQ(path.size(), expected.size());
  for (size_t k = 0; k < path.size(); ++k)
    EXPECT_NEAR(path[k] / expected[k], 1, 1e-4) << k;
}

TEST(Properties, TheOriginChangesNoStep) {
  for (int seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Decay moved(seed);
    for (double& entry : moved.origin) entry = 1000 * Draw(moved.random);
    ExpectSamePath(Decay(seed), moved);
  }
}

TEST(Properties, NorDoTheAgentsOrTheOrderOfResiduals) {
  for (int seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Decay dealt(seed);
    dealt.agents = 2 + seed % 5;
    std::shuffle(dealt.order.begin(), dealt.order.end(), dealt.random);
    ExpectSamePath(Decay(seed), dealt);
  }
}

TEST(Properties, UnitsChangeNoVerdict) {
  for (int seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Decay plain(seed), scaled(seed);
    for (double& unit : scaled.units)
      unit = std::pow(10, 8 * Draw(scaled.random));
    scaled.size = std::pow(10, 12 * Draw(scaled.random));
    ExpectSamePath(plain, scaled);

    // BFGS takes another path, so it starts where only one minimum is near.
    plain.start = scaled.start = {2, -0.6, 0.5};
    Solver reference = plain.MakeSolver();
    ASSERT_EQ(reference.Run(), Status::kOk);
    for (const char* curvature : {"1", "0"}) {
      Solver solver = scaled.MakeSolver({{"curvature", curvature}});
      EXPECT_TRUE(IsSolved(solver.Run()));
      EXPECT_NEAR(solver.GetDouble("objective") / scaled.size /
                      reference.GetDouble("objective"),
                  1, 1e-8);
    }
  }
}

// A chain of springs of drawn stiffness, pulled at its ends and held by L1.
Problem Springs(int n, int seed, const std::function<void()>& on_prox) {
  std::mt19937 random(seed);
  Doubles stiffness(n), pull(n);
  for (double& entry : stiffness) entry = std::pow(3, Draw(random));
  for (double& entry : pull) entry = Draw(random);
  Problem problem(n, 1);
  problem.SetLoss([=](int, Input x, Output gradient) {
    double value = 0;
    for (int j = 0; j < n; ++j) {
      const double stretch = x[j] - (j > 0 ? x[j - 1] / 2 : 0) - pull[j];
      value += stiffness[j] * stretch * stretch / 2;
      gradient[j] = stiffness[j] * stretch;
      if (j > 0) gradient[j - 1] -= gradient[j] / 2;
    }
    return value;
  });
  problem.SetProx(
      [on_prox](double step, Input v, Output z) {
        on_prox();
        for (int j = 0; j < v.size(); ++j) z[j] = Shrink(v[j], 0.1 * step);
      },
      [](Input x) {
        double sum = 0;
        for (const double entry : x) sum += 0.1 * std::abs(entry);
        return sum;
      });
  return problem;
}

TEST(Properties, ASubproblemTakesFewProxesAPass) {
  for (int seed = 0; seed < 20; ++seed) {
    int proxes = 0;
    Problem problem = Springs(20 + 25 * seed, seed, [&] { ++proxes; });
    Solver solver(problem, Graph::Named("ring", 1));
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_LE(proxes, 10 * solver.GetInt("gradient_evaluations")) << seed;

    problem.ClearRegularizer();
    problem.SetL1(0.1);
    Solver separable(problem, Graph::Named("ring", 1));
    separable.Run();
    EXPECT_NEAR(
        solver.GetDouble("objective") / separable.GetDouble("objective"), 1,
        1e-9);
  }
}

// Whichever prox outlasts the limit, at most one more follows: that which
// measures a point. The solve can then go on.
TEST(Properties, MaxSecondsReachesInsideASubproblem) {
  for (int slow = 20; slow < 30; ++slow) {
    int proxes = 0;
    const Problem problem = Springs(30, slow, [&] {
      if (++proxes == slow)
        std::this_thread::sleep_for(std::chrono::milliseconds(60));
    });
    Solver solver =
        MakeSolver(problem, Graph::Named("ring", 1), {{"max_seconds", "0.05"}});
    EXPECT_EQ(solver.Run(), Status::kTimeLimit);
    EXPECT_LE(proxes, slow + 1);
    proxes = slow;
    solver.SetOption("max_seconds", 0);
    EXPECT_EQ(solver.Run(), Status::kOk);
  }
}

}  // namespace
}  // namespace proxmesh::test
