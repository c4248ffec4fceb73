// Rows from arrays.
#include <cmath>
#include <limits>

#include "tests/plugins/files/reading.h"

namespace {

const double kDense[] = {1, 0, 0, 0, 0, 4, 2, 0, 5};
const double kLabels[] = {2, 1, 2};
const char kArrayRows[] = "1 0:1 2:2\n-1\n1 1:4 2:5\n";

std::string Refusal(int32_t status) { return FailureText(status, ""); }

TEST(Arrays, DenseAndSparseRowsAgree) {
  Model model;
  ASSERT_EQ(proxmesh_linear_set_dense(model.get(), 3, 3, kDense, kLabels),
            PROXMESH_OK);
  EXPECT_EQ(model.RowsText(), kArrayRows);
  const int64_t starts[] = {0, 2, 3, 5};
  const int32_t columns[] = {2, 0, 1, 1, 2};
  const double values[] = {2, 1, 0, 4, 5};
  ASSERT_EQ(proxmesh_linear_set_sparse(model.get(), 3, 3, starts, columns,
                                       values, kLabels),
            PROXMESH_OK);
  EXPECT_EQ(model.RowsText(), kArrayRows);
  EXPECT_EQ(model.Int("entries"), 4);
  EXPECT_EQ(model.Text("format"), "sparse");
  EXPECT_EQ(model.Text("negative_class"), "1");
  EXPECT_EQ(model.Text("positive_class"), "2");
  EXPECT_EQ(model.Int("index_base"), -1);
}

TEST(Arrays, OnlyTheKeptAgentsRowsAreStored) {
  Model model;
  proxmesh_linear_keep_agents(model.get(), 2, 1, 1);
  ASSERT_EQ(proxmesh_linear_set_dense(model.get(), 3, 3, kDense, kLabels),
            PROXMESH_OK);
  EXPECT_EQ(model.RowsText(), "-1\n1 1:4 2:5\n");
}

TEST(Arrays, AShareMayHaveOneUsualClassOrNoRows) {
  Model model;
  for (const double label : {-1.0, 0.0, 1.0}) {
    ASSERT_EQ(proxmesh_linear_set_dense(model.get(), 1, 1, kDense, &label),
              PROXMESH_OK);
    EXPECT_EQ(model.RowsText(), label > 0 ? "1 0:1\n" : "-1 0:1\n");
  }
  EXPECT_MENTIONS(
      Refusal(proxmesh_linear_set_dense(model.get(), 1, 1, kDense, kLabels)),
      "every row has the label '2'");
  EXPECT_EQ(proxmesh_linear_set_dense(model.get(), 0, 3, nullptr, nullptr),
            PROXMESH_OK);
  EXPECT_EQ(model.Int("rows"), 0);
}

TEST(Arrays, FaultsAreNamedAndChangeNothing) {
  Model model;
  const auto dense = [&](int64_t rows, int64_t features, const double* values,
                         const double* labels) {
    return Refusal(
        proxmesh_linear_set_dense(model.get(), rows, features, values, labels));
  };
  const auto sparse = [&](std::vector<int64_t> starts,
                          std::vector<int32_t> columns) {
    return Refusal(proxmesh_linear_set_sparse(model.get(), 2, 3, starts.data(),
                                              columns.data(), kDense, kLabels));
  };
  dense(3, 3, kDense, kLabels);
  const double bad[] = {1, NAN, 3};
  const double three[] = {1, 2, 3};
  EXPECT_MENTIONS(dense(3, 1, bad, kLabels), "row 1, column 0 is nan");
  EXPECT_MENTIONS(dense(3, 1, kDense, bad), "labels[1]: nan is not finite");
  EXPECT_MENTIONS(dense(3, 1, kDense, three),
                  "labels[2]: the label '3' is a third class");
  EXPECT_MENTIONS(dense(-1, 1, kDense, kLabels), "rows is -1");
  EXPECT_MENTIONS(dense(3, -1, kDense, kLabels), "features is -1");
  EXPECT_MENTIONS(dense(3, 1, nullptr, kLabels), "values is NULL");
  EXPECT_MENTIONS(dense(3, 1, kDense, nullptr), "labels is NULL");
  EXPECT_MENTIONS(dense(3, 2'000'000'000, kDense, kLabels), "too_large");
  EXPECT_MENTIONS(
      dense(std::numeric_limits<int64_t>::max(), 2, kDense, kLabels),
      "too_large");
  EXPECT_MENTIONS(sparse({0, 2, 2}, {1, 1}), "row 0 has column 1 twice");
  EXPECT_MENTIONS(sparse({0, 1, 2}, {1, 3}), "columns[1] is 3");
  EXPECT_MENTIONS(sparse({0, 2, 1}, {0, 1}), "row_starts[2] is 1");
  EXPECT_MENTIONS(sparse({0, 1, 1'000'000'000'000}, {0}),
                  "row_starts gives row 1");
  EXPECT_MENTIONS(sparse({}, {0}), "row_starts is NULL");
  EXPECT_MENTIONS(model.Read(TemporaryFile("1 1:x\n").path()), "format_error");
  EXPECT_EQ(model.RowsText(), kArrayRows);
}

}  // namespace
