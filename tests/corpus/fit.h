// A least-squares problem of the corpus, and how its solve is judged.
#ifndef PROXMESH_TESTS_CORPUS_FIT_H_
#define PROXMESH_TESTS_CORPUS_FIT_H_

#include <algorithm>
#include <cmath>
#include <ctime>
#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "ceres/jet.h"
#include "ceres/loss_function.h"
#include "ceres/solver.h"
#include "proxmesh/ceres.hpp"

namespace corpus {

// One type of dual number for all models keeps the build short.
using Dual = ceres::Jet<double, 9>;
using Numbers = std::vector<double>;
// Of the parameters, in the order of their blocks.
using Formula = std::function<Dual(const Dual*)>;

class FormulaCost : public ceres::CostFunction {
 public:
  FormulaCost(Formula formula, const std::vector<int32_t>& sizes)
      : formula_(std::move(formula)) {
    set_num_residuals(1);
    *mutable_parameter_block_sizes() = sizes;
  }

  bool Evaluate(const double* const* blocks, double* residual,
                double** jacobians) const override {
    const std::vector<int32_t>& sizes = parameter_block_sizes();
    Dual p[Dual::DIMENSION];
    int count = 0;
    for (size_t k = 0; k < sizes.size(); ++k) {
      for (int j = 0; j < sizes[k]; ++j, ++count)
        p[count] = Dual(blocks[k][j], count);
    }
    const Dual value = formula_(p);
    *residual = value.a;
    const double* slopes = value.v.data();
    for (size_t k = 0; jacobians != nullptr && k < sizes.size(); ++k) {
      if (jacobians[k] != nullptr) std::copy_n(slopes, sizes[k], jacobians[k]);
      slopes += sizes[k];
    }
    return true;
  }

 private:
  Formula formula_;
};

// A family builds each run twice from one seed: for Ceres, and for us.
struct Fit {
  Fit(int seed, int run, bool for_ceres)
      : run(run), for_ceres(for_ceres), random(1000 * seed + run) {
    options.num_agents = 1 + run % 3;
  }

  double Normal() { return std::normal_distribution<>()(random); }
  double Uniform(double low, double high) {
    return std::uniform_real_distribution<>(low, high)(random);
  }
  // A residual of all of x.
  void Add(Formula formula, ceres::LossFunction* loss = nullptr) {
    const auto size = static_cast<int32_t>(x.size());
    problem.AddResidualBlock(new FormulaCost(std::move(formula), {size}), loss,
                             x.data());
  }
  // A residual of these entries of x, each a block.
  void AddOn(const std::vector<int>& entries, Formula formula) {
    std::vector<double*> blocks;
    blocks.reserve(entries.size());
    for (const int j : entries) blocks.push_back(&x[j]);
    const std::vector<int32_t> sizes(blocks.size(), 1);
    problem.AddResidualBlock(new FormulaCost(std::move(formula), sizes),
                             nullptr, blocks);
  }

  int run;
  bool for_ceres;
  std::mt19937 random;
  Numbers x;
  ceres::Problem problem;
  proxmesh::CeresOptions options;
  // The share by which our cost may exceed Ceres's.
  double slack = 1e-6;
  // If there is one, it judges in place of Ceres.
  std::function<bool(const proxmesh::CeresSummary&)> is_right;
};

struct Family {
  const char* name;
  int runs;
  void (*build)(Fit&);
};

struct Outcome {
  bool wrong;
  int64_t passes;
  int64_t their_passes;
  double seconds;
  std::string remark;
};

constexpr int kMostIterations = 10'000;

// With the adapter's tolerances.
inline ceres::Solver::Summary ByCeres(ceres::Problem& problem) {
  ceres::Solver::Options options;
  if (problem.NumParameterBlocks() == 1)
    options.linear_solver_type = ceres::DENSE_QR;
  options.max_num_iterations = kMostIterations;
  options.parameter_tolerance = 1e-9;
  options.function_tolerance = 1e-15;
  options.gradient_tolerance = 0;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return summary;
}

// An ending is wrong if Ceres converges, and we fail to or end higher.
// `solve(summary)` is our solve.
template <typename Solve>
Outcome Judge(const ceres::Solver::Summary& theirs, double slack,
              const Solve& solve) {
  proxmesh::CeresSummary ours;
  const std::clock_t start = std::clock();
  solve(ours);
  const double seconds = 1.0 * (std::clock() - start) / CLOCKS_PER_SEC;
  const bool as_good = ours.termination_type == ceres::CONVERGENCE &&
                       ours.final_cost <= (1 + slack) * theirs.final_cost +
                                              1e-14 * theirs.initial_cost;
  char remark[200];
  std::snprintf(remark, sizeof remark, "%s at %.10g; Ceres %.10g",
                proxmesh::StatusName(ours.status), ours.final_cost,
                theirs.final_cost);
  return {theirs.termination_type == ceres::CONVERGENCE && !as_good,
          ours.gradient_evaluations,
          theirs.num_successful_steps + theirs.num_unsuccessful_steps, seconds,
          remark};
}

inline Outcome Judge(void (*build)(Fit&), int seed, int run) {
  Fit theirs(seed, run, true), ours(seed, run, false);
  build(theirs);
  build(ours);
  ours.options.solver_options["max_iterations"] =
      std::to_string(kMostIterations);
  bool right = false;
  Outcome outcome = Judge(ByCeres(theirs.problem), ours.slack,
                          [&](proxmesh::CeresSummary& summary) {
                            Solve(ours.options, &ours.problem, &summary);
                            right = ours.is_right && ours.is_right(summary);
                          });
  if (ours.is_right) outcome.wrong = !right;
  return outcome;
}

}  // namespace corpus

#endif  // PROXMESH_TESTS_CORPUS_FIT_H_
