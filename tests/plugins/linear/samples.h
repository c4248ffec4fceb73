// Generated data, and the losses stated plainly in long double.
#ifndef PROXMESH_TESTS_PLUGINS_LINEAR_SAMPLES_H_
#define PROXMESH_TESTS_PLUGINS_LINEAR_SAMPLES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "proxmesh/linear.hpp"

namespace proxmesh::samples {

using Vector = std::vector<double>;

inline const std::vector<std::string> kLosses = {
    "sigmoid", "logistic", "squared", "huber", "squared_hinge"};

struct Sample {
  void Add(int32_t column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void EndRow(double label) {
    starts.push_back(static_cast<int64_t>(columns.size()));
    labels.push_back(label);
  }
  int64_t rows() const { return static_cast<int64_t>(labels.size()); }

  int64_t features = 0;
  std::vector<int64_t> starts = {0};
  std::vector<int32_t> columns;
  Vector values;
  Vector labels;
};

// Columns that follow each other. Each row has `entries` of them, or with
// `varying` up to that many, evenly spread.
struct ColumnGroup {
  int32_t columns;
  int32_t entries;
  bool ones;
  bool varying = false;
};

// Labels are +1 and -1, which suits every loss.
Sample Generate(int rows, const std::vector<ColumnGroup>& groups);
Vector Point(int64_t size, double scale = 1);

struct Objective {
  std::string loss = "logistic";
  double l2 = 0;
  bool intercept = false;
  int threads = 1;
  double huber_delta = 0.7;
};

LinearModel MakeModel(const Sample& sample, const Objective& objective);
Problem MakeProblem(const Sample& sample, const Objective& objective,
                    int agents = 1);

struct Evaluation {
  bool operator==(const Evaluation& other) const {
    return value == other.value && gradient == other.gradient;
  }

  double value = 0;
  Vector gradient;
};

Evaluation Evaluate(const Problem& problem, int agent, const Vector& x);
Evaluation Reference(const Sample& sample, const Objective& objective,
                     const Vector& x, int agent = 0, int agents = 1);
// Relative to the value, and to the gradient's largest entry.
double RelativeError(const Evaluation& actual, const Evaluation& expected);

}  // namespace proxmesh::samples

#endif  // PROXMESH_TESTS_PLUGINS_LINEAR_SAMPLES_H_
