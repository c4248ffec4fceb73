#include "tests/plugins/linear/samples.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

namespace proxmesh::samples {
namespace {

struct RowLoss {
  long double value;
  long double slope;
};

RowLoss LossOfRow(const Objective& objective, long double z, long double y) {
  if (objective.loss == "sigmoid") {
    const long double half = std::cosh(y * z / 2);
    return {1 / (1 + std::exp(y * z)), -y / (4 * half * half)};
  }
  if (objective.loss == "logistic") {
    return {y * z < -100 ? -y * z : std::log1p(std::exp(-y * z)),
            -y / (1 + std::exp(y * z))};
  }
  if (objective.loss == "squared_hinge") {
    return y * z < 1 ? RowLoss{(1 - y * z) * (1 - y * z), -2 * y * (1 - y * z)}
                     : RowLoss{0, 0};
  }
  const long double delta = objective.huber_delta;
  if (objective.loss == "huber" && std::abs(z - y) > delta) {
    return {delta * (std::abs(z - y) - delta / 2), z > y ? delta : -delta};
  }
  return {(z - y) * (z - y) / 2, z - y};
}

double ErrorAtScale(double actual, double expected, double scale) {
  if (actual == expected) return 0;
  const double error = std::abs(actual - expected) / scale;
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
}

}  // namespace

Sample Generate(int rows, const std::vector<ColumnGroup>& groups) {
  std::mt19937 random(rows);
  Sample sample;
  for (int row = 0; row < rows; ++row) {
    int32_t first = 0;
    for (const ColumnGroup& group : groups) {
      const auto entries = static_cast<int32_t>(
          group.varying ? random() % (group.entries + 1) : group.entries);
      for (int32_t k = 0; k < entries; ++k) {
        const int32_t width = group.columns / entries;
        const auto offset = static_cast<int32_t>(random() % width);
        const double value = static_cast<double>(random()) * 0x1p-31 - 0.9;
        sample.Add(first + k * width + offset, group.ones ? 1 : value);
      }
      first += group.columns;
    }
    sample.features = first;
    sample.EndRow(row % 3 == 1 ? -1 : 1);
  }
  return sample;
}

Vector Point(int64_t size, double scale) {
  Vector x(size);
  for (int64_t j = 0; j < size; ++j) x[j] = scale * std::sin(j + 1);
  return x;
}

LinearModel MakeModel(const Sample& sample, const Objective& objective) {
  LinearModel model;
  model.SetOption("loss", objective.loss);
  model.SetOption("l2", objective.l2);
  model.SetOption("intercept", objective.intercept);
  model.SetOption("threads", objective.threads);
  model.SetOption("huber_delta", objective.huber_delta);
  model.SetSparse(sample.features, sample.starts, sample.columns, sample.values,
                  sample.labels);
  return model;
}

Problem MakeProblem(const Sample& sample, const Objective& objective,
                    int agents) {
  LinearModel model = MakeModel(sample, objective);
  Problem problem(model.dimension(), agents);
  model.Attach(problem);
  return problem;
}

Evaluation Evaluate(const Problem& problem, int agent, const Vector& x) {
  Evaluation result{0, Vector(x.size(), std::nan(""))};
  result.value = problem.EvaluateLoss(agent, x, result.gradient);
  return result;
}

Evaluation Reference(const Sample& sample, const Objective& objective,
                     const Vector& x, int agent, int agents) {
  const int64_t rows = sample.rows();
  const long double weight = static_cast<long double>(agents) / rows;
  long double value = 0;
  std::vector<long double> gradient(x.size());
  for (int64_t r = rows * agent / agents; r < rows * (agent + 1) / agents;
       ++r) {
    long double z = objective.intercept ? x.back() : 0;
    for (int64_t k = sample.starts[r]; k < sample.starts[r + 1]; ++k) {
      z += static_cast<long double>(sample.values[k]) * x[sample.columns[k]];
    }
    const RowLoss loss = LossOfRow(objective, z, sample.labels[r]);
    value += weight * loss.value;
    for (int64_t k = sample.starts[r]; k < sample.starts[r + 1]; ++k) {
      gradient[sample.columns[k]] += weight * loss.slope * sample.values[k];
    }
    if (objective.intercept) gradient.back() += weight * loss.slope;
  }
  for (int64_t j = 0; j < sample.features; ++j) {
    value += static_cast<long double>(objective.l2) * x[j] * x[j];
    gradient[j] += 2 * objective.l2 * x[j];
  }
  return {static_cast<double>(value), {gradient.begin(), gradient.end()}};
}

double RelativeError(const Evaluation& actual, const Evaluation& expected) {
  // Losses and slopes below 1e-280 may be flushed to zero.
  constexpr double kSmallestScale = 1e-260;
  double scale = kSmallestScale;
  for (const double entry : expected.gradient) {
    scale = std::max(scale, std::abs(entry));
  }
  double error = ErrorAtScale(actual.value, expected.value,
                              std::max(expected.value, kSmallestScale));
  for (size_t j = 0; j < expected.gradient.size(); ++j) {
    error = std::max(
        error, ErrorAtScale(actual.gradient[j], expected.gradient[j], scale));
  }
  return error;
}

}  // namespace proxmesh::samples
