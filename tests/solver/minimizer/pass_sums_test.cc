#include "solver/minimizer/pass_sums.h"

#include <gtest/gtest.h>

namespace proxmesh::internal {
namespace {

struct WeightedRow {
  double weight;  // Of its agent.
  double curvature;
  double first;
  double second;
};

// One row for each agent.
Point Gathered(const std::vector<WeightedRow>& rows, Gather gather) {
  Loss loss;
  loss.evaluate = [](int32_t agent, const double*, double* value,
                     double* gradient) {
    *value = gradient[0] = gradient[1] = agent;
    return true;
  };
  loss.scatter = [&](int32_t agent, ScatterForm, const double*, double* weight,
                     double* means, double*) {
    *weight = rows[agent].curvature;
    means[0] = rows[agent].first;
    means[1] = rows[agent].second;
  };
  const PassSums sums(2, gather);
  Point point(2, false);
  Vector total(sums.room()), own(sums.room());
  for (int32_t i = 0; i < static_cast<int32_t>(rows.size()); ++i) {
    sums.Fill(loss, i, rows[i].weight, point.x.data(), Retreat::kPossible,
              (i == 0 ? total : own).data());
    if (i > 0) sums.Merge(own.data(), total.data());
  }
  sums.Read(total.data(), point);
  return point;
}

TEST(PassSums, KeepTheSpreadOfATimestamp) {
  const std::vector<WeightedRow> rows = {{1, 0, 0, 0},
                                         {1, 1, 1.7e9 - 1, 3},
                                         {2, 1, 1.7e9, 0},
                                         {1, 1, 1.7e9 + 1, 1}};
  const Point whole = Gathered(rows, Gather::kBound);
  EXPECT_DOUBLE_EQ(whole.loss, (1 + 2 * 2 + 3) / 5.0);
  EXPECT_DOUBLE_EQ(whole.weight, 4 / 5.0);
  EXPECT_DOUBLE_EQ(whole.means[0], 1.7e9);
  EXPECT_NEAR(whole.curvature(0, 0), 2 / 5.0, 1e-6);
  EXPECT_NEAR(whole.curvature(0, 1), -2 / 5.0, 1e-6);
  EXPECT_NEAR(whole.curvature(1, 1), 6 / 5.0, 1e-15);
  EXPECT_EQ(Vector(Gathered(rows, Gather::kDiagonal).curvature),
            Vector(whole.curvature.diagonal()));
}

TEST(PassSums, SurviveCurvaturesThatCancel) {
  const Point point = Gathered({{1, 1, 2, 1}, {1, -1, 5, 1}}, Gather::kHessian);
  const auto entry = [&](int i, int j) {
    return point.curvature(i, j) +
           point.weight * point.means[i] * point.means[j];
  };
  EXPECT_NEAR(entry(0, 0), (4 - 25) / 2.0, 1e-6);
  EXPECT_NEAR(entry(0, 1), (2 - 5) / 2.0, 1e-6);
  EXPECT_NEAR(entry(1, 1), 0, 1e-6);
}

TEST(Plan, CountsTheCostOfAMatrix) {
  OptionValues options(OptionTable());
  // Dense rows, dealt evenly.
  const auto model = [&](double rows, double n, int32_t agents) -> std::string {
    const Offer offer = {
        {0, 1, 0, rows / agents * n, rows / agents * n * n / 2, 1}};
    return Plan::Choose(offer, static_cast<int64_t>(n), agents, agents,
                        Settings(options))
        .Name();
  };
  EXPECT_EQ(model(1e6, 50, 10), "first_pass");
  EXPECT_EQ(model(500, 400, 10), "first_pass");
  EXPECT_EQ(model(1e5, 1000, 10), "diagonal");
  EXPECT_EQ(model(1e5, 100, 10'000), "diagonal");
  EXPECT_EQ(model(1e5, 100, 100'000), "bfgs");
  options.Set("dense_limit", "300");
  EXPECT_EQ(model(500, 400, 10), "diagonal");
  options.Set("curvature_model", "every_pass");
  EXPECT_EQ(model(1e5, 1000, 10), "every_pass");
  options.Set("curvature", "0");
  EXPECT_EQ(model(1e5, 1000, 10), "limited_bfgs");
}

}  // namespace
}  // namespace proxmesh::internal
