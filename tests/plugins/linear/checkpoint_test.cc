// Checkpoints of newton on the built-in losses, which give it a scatter.
#include <unistd.h>

#include <Eigen/Dense>
#include <cstdio>

#include "proxmesh/linear.hpp"
#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

// Stored checkpoints were written for these rows, so they must not change.
class LinearCheckpoint : public testing::Test {
 protected:
  static constexpr int kRows = 60;
  static constexpr int kFeatures = 4;
  static constexpr int kAgents = 3;
  static constexpr double kL2 = 0.001;

  LinearCheckpoint() {
    std::mt19937 random(11);
    for (int i = 0; i < kRows; ++i) {
      for (int j = 0; j < kFeatures; ++j) {
        rows_(i, j) = (j + 1) * Draw(random) + j;
      }
      labels_[i] = rows_(i, 0) - rows_(i, 1) + 3 * Draw(random) > -1 ? 1 : -1;
    }
  }

  ~LinearCheckpoint() override { std::remove(path_.c_str()); }

  Problem Make(const std::string& loss) const {
    LinearModel model;
    model.SetOption("loss", loss);
    model.SetOption("l2", kL2);
    model.SetOption("intercept", true);
    model.SetDense(kFeatures, Input(rows_.data(), kRows * kFeatures),
                   Input(labels_.data(), kRows));
    Problem problem(kFeatures + 1, kAgents);
    model.Attach(problem);
    return problem;
  }

  // By Newton's method, undamped.
  Doubles LogisticMinimizer() const {
    Eigen::VectorXd x = Eigen::VectorXd::Zero(kFeatures + 1);
    Eigen::VectorXd ridge = Eigen::VectorXd::Constant(kFeatures + 1, 2 * kL2);
    ridge[kFeatures] = 0;
    for (int step = 0; step < 20; ++step) {
      Eigen::VectorXd gradient = ridge.cwiseProduct(x);
      Eigen::MatrixXd hessian = ridge.asDiagonal();
      for (int i = 0; i < kRows; ++i) {
        const Eigen::VectorXd row =
            labels_[i] * rows_.row(i).transpose().homogeneous();
        const double miss = 1 / (1 + std::exp(row.dot(x)));
        gradient -= miss / kRows * row;
        hessian += miss * (1 - miss) / kRows * row * row.transpose();
      }
      x -= hessian.llt().solve(gradient);
    }
    return {x.begin(), x.end()};
  }

  void ExpectSameEndFromAnyIteration(const Problem& problem,
                                     const Options& options) const {
    const auto make = [&] {
      return MakeSolver(problem, SlowPath(kAgents), options);
    };
    Solver whole = make();
    ASSERT_EQ(whole.Run(), Status::kOk);
    ASSERT_GT(whole.GetInt("iterations"), 2);
    Solver first = make();
    for (Status status = Status::kRunning;; status = first.Step()) {
      SCOPED_TRACE(first.GetInt("iterations"));
      first.SaveCheckpoint(path_);
      Solver second = make();
      ASSERT_TRUE(second.LoadCheckpoint(path_));
      EXPECT_EQ(second.Run(), Status::kOk);
      EXPECT_EQ(second.Solution(), whole.Solution());
      for (const char* name :
           {"iterations", "gradient_evaluations", "bytes_sent"}) {
        EXPECT_EQ(second.GetInt(name), whole.GetInt(name)) << name;
      }
      EXPECT_EQ(second.GetString("curvature_model"),
                whole.GetString("curvature_model"));
      if (status != Status::kRunning) break;
    }
  }

  Eigen::Matrix<double, kRows, kFeatures> rows_;
  Eigen::Matrix<double, kRows, 1> labels_;
  const std::string path_ =
      testing::TempDir() + "proxmesh_" + std::to_string(getpid()) + ".linear";
};

TEST_F(LinearCheckpoint, VersionOneResumesWithTheModelThatWroteIt) {
  const Problem problem = Make("logistic");
  Solver old(problem, SlowPath(kAgents));
  ASSERT_TRUE(old.LoadCheckpoint(Fixture("v1_linear")));
  EXPECT_EQ(old.GetInt("iterations"), 5);
  ASSERT_EQ(old.Step(), Status::kRunning);
  old.SaveCheckpoint(path_);
  EXPECT_EQ(old.Run(), Status::kOk);
  EXPECT_EQ(old.GetString("curvature_model"), "bfgs");
  EXPECT_THAT(old.Solution(), Pointwise(DoubleNear(1e-4), LogisticMinimizer()));

  // The model also survives a save in today's format.
  Solver again(problem, SlowPath(kAgents));
  ASSERT_TRUE(again.LoadCheckpoint(path_));
  EXPECT_EQ(again.Run(), Status::kOk);
  EXPECT_EQ(again.GetString("curvature_model"), "bfgs");
  EXPECT_EQ(again.Solution(), old.Solution());
}

TEST_F(LinearCheckpoint, VersionTwoResumesWithEachCurvatureModel) {
  for (const std::string model : {"diagonal", "first_pass", "every_pass"}) {
    Solver solver = MakeSolver(Make("logistic"), SlowPath(kAgents),
                               {{"curvature_model", model}});
    ASSERT_TRUE(solver.LoadCheckpoint(Fixture("v2_" + model)));
    EXPECT_EQ(solver.GetInt("iterations"), 2);
    EXPECT_EQ(solver.Run(), Status::kOk);
    EXPECT_THAT(solver.Solution(),
                Pointwise(DoubleNear(1e-4), LogisticMinimizer()));
  }
}

TEST_F(LinearCheckpoint, EveryCurvatureModelResumesBitForBit) {
  for (const char* loss : {"logistic", "sigmoid"}) {
    Problem problem = Make(loss);
    problem.SetL1(0.01, {0, kFeatures});
    for (const Options& options : std::vector<Options>{
             {},
             {{"curvature_model", "first_pass"}},
             {{"curvature_model", "every_pass"}},
             {{"curvature_model", "diagonal"}},
             {{"curvature_model", "diagonal"}, {"dense_limit", "0"}}}) {
      SCOPED_TRACE(loss + testing::PrintToString(options));
      ExpectSameEndFromAnyIteration(problem, options);
    }
  }
}

}  // namespace
}  // namespace proxmesh::test
