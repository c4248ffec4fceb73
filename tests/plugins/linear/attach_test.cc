// How rows reach agents, and the score.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "tests/plugins/linear/samples.h"

namespace proxmesh::samples {
namespace {

void ExpectRefusal(Status status, const std::string& words,
                   const std::function<void()>& call) {
  try {
    call();
    ADD_FAILURE() << "accepted, but expected: " << words;
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), status) << error.what();
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos)
        << error.what();
  }
}

Sample Mixed(int rows) {
  return Generate(rows, {{6, 6, false}, {24, 8, true}, {70, 5, false, true}});
}

TEST(Attach, DealsConsecutiveRowsEvenToAgentsWithNone) {
  const Objective objective{"logistic", 0.25, true};
  for (const int rows : {3, 1000}) {
    const Sample sample = Mixed(rows);
    const Problem problem = MakeProblem(sample, objective, 7);
    const Vector x = Point(problem.dimension());
    for (int agent = 0; agent < 7; ++agent) {
      EXPECT_LT(RelativeError(Evaluate(problem, agent, x),
                              Reference(sample, objective, x, agent, 7)),
                1e-14);
    }
  }
}

TEST(Attach, FitsAnInterceptAlone) {
  Sample sample;
  for (const double label : {1.0, 2.0, 6.0}) sample.EndRow(label);
  sample.features = 1;
  Solver solver(MakeProblem(sample, {"squared", 10, true}, 2),
                Graph::Named("ring", 2));
  ASSERT_EQ(solver.Run(), Status::kOk);
  EXPECT_NEAR(solver.Solution()[1], 3, 1e-6);
}

// The agents' rows lie differently in the blocks of the two models.
TEST(Attach, GivesTheSameBitsWhicheverAgentsAreKept) {
  const Sample sample = Mixed(45001);
  const Problem whole = MakeProblem(sample, {}, 3);
  LinearModel model;
  model.KeepAgents(3, 1, 2);
  model.SetOption("keep_rows", 0);
  model.SetOption("threads", 2);
  model.SetSparse(sample.features, sample.starts, sample.columns, sample.values,
                  sample.labels);
  Problem other(sample.features, 4);
  ExpectRefusal(Status::kArgument, "kept for 2 of 3",
                [&] { model.Attach(other); });

  Problem part(sample.features, 3);
  model.Attach(part);
  const Vector x = Point(sample.features);
  EXPECT_TRUE(Evaluate(part, 1, x) == Evaluate(whole, 1, x));
  EXPECT_TRUE(Evaluate(part, 2, x) == Evaluate(whole, 2, x));
  EXPECT_THROW(Evaluate(part, 0, x), Error);
  ExpectRefusal(Status::kState, "keep_rows", [&] { model.Attach(part); });
  ExpectRefusal(Status::kState, "keep_rows", [&] { model.Score(x); });
}

TEST(Attach, WeighsOneAgentAsItsShareOfAllRows) {
  const Sample sample = Mixed(50);
  LinearModel model = MakeModel(sample, {});
  Problem problem(sample.features, 4);
  model.AttachAgent(problem, 2, 500);
  const Vector x = Point(sample.features);
  EXPECT_NEAR(problem.EvaluateLoss(2, x),
              4.0 * 50 / 500 * Reference(sample, {}, x).value, 1e-14);
}

TEST(Attach, IsNotReachedByLaterChanges) {
  const Sample sample = Mixed(50);
  LinearModel model = MakeModel(sample, {});
  Problem problem(sample.features, 1);
  model.Attach(problem);
  const Vector x = Point(sample.features);
  const Evaluation before = Evaluate(problem, 0, x);
  model.SetOption("l2", 5);
  model.SetDense(1, Vector{1, 2}, Vector{0, 1});
  EXPECT_TRUE(Evaluate(problem, 0, x) == before);
}

TEST(Attach, RefusesWhatDoesNotFit) {
  LinearModel model = MakeModel(Mixed(50), {});
  Problem narrow(99, 2);
  Problem problem(100, 2);
  const Status refused = Status::kArgument;
  ExpectRefusal(refused, "dimension 99", [&] { model.Attach(narrow); });
  ExpectRefusal(refused, "agent is 2",
                [&] { model.AttachAgent(problem, 2, 50); });
  ExpectRefusal(refused, "agent is -1",
                [&] { model.AttachAgent(problem, -1, 50); });
  ExpectRefusal(refused, "total_rows is 49",
                [&] { model.AttachAgent(problem, 0, 49); });
  ExpectRefusal(refused, "n is 3", [&] { model.Score(Vector(3)); });
  ExpectRefusal(refused, "x[0] is nan",
                [&] { model.Score(Vector(100, std::nan(""))); });
  ExpectRefusal(Status::kState, "no data",
                [&] { LinearModel().Attach(problem); });
  EXPECT_EQ(proxmesh_linear_attach(nullptr, problem.handle()),
            PROXMESH_ERROR_ARGUMENT);
  EXPECT_EQ(proxmesh_linear_attach(model.handle(), nullptr),
            PROXMESH_ERROR_ARGUMENT);
  EXPECT_EQ(
      proxmesh_linear_score(model.handle(), 100, nullptr, nullptr, nullptr),
      PROXMESH_ERROR_ARGUMENT);
}

TEST(Score, IsTheMeanLossWithoutThePenalty) {
  const Sample sample = Mixed(5003);
  const Vector x = Point(sample.features + 1);
  for (const std::string& loss : kLosses) {
    const double expected = Reference(sample, {loss, 0, true}, x).value;
    const auto scores = MakeModel(sample, {loss, 3, true}).Score(x);
    EXPECT_NEAR(scores.mean_loss, expected, 1e-15 * expected) << loss;
    EXPECT_EQ(std::isnan(scores.accuracy),
              loss == "squared" || loss == "huber");
  }
}

TEST(Score, TakesAZeroMarginForTheNegativeClass) {
  LinearModel model;
  model.SetDense(1, Vector{2, -1, 0, 0, 0, 3, -4, 5},
                 Vector{1, 0, 0, 0, 1, 0, 1, 1});
  EXPECT_EQ(model.Score(Vector{1}).accuracy, 5.0 / 8);
}

}  // namespace
}  // namespace proxmesh::samples
