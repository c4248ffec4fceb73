// Results on real data against independent NumPy and SciPy answers.
#include <cstdio>
#include <fstream>
#include <sstream>

#include "proxmesh/linear.hpp"
#include "tests/shared_data.h"
#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

Problem DataProblem(const std::string& data, const std::string& loss, double l1,
                    double l2) {
  LinearModel model;
  model.SetOption("loss", loss);
  model.SetOption("l2", l2);
  model.Read(DataPath(data));
  Problem problem(model.dimension(), 10);
  model.Attach(problem);
  problem.SetL1(l1);
  return problem;
}

Graph TenAgents() { return ReadGraph(DataPath("../graphs/ten_agents.txt")); }

void ExpectIterates(const std::string& method, const char* mixing, int rounds) {
  Solver solver = MakeSolver(DataProblem("heart_scale", "sigmoid", 0.01, 0.005),
                             TenAgents(),
                             {{"method", method},
                              {"mixing", mixing},
                              {"step", "0.5"},
                              {"max_iterations", "6"}});
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  EXPECT_EQ(solver.GetInt("rounds"), rounds);
  std::ifstream file(DataPath("../reference/iterates_" + method + ".txt"));
  int agent = 0;
  for (std::string line; std::getline(file, line);) {
    if (line[0] == '#') continue;
    std::istringstream numbers(line);
    Doubles expected;
    for (double number = 0; numbers >> number;) expected.push_back(number);
    EXPECT_THAT(solver.Estimate(agent++),
                Pointwise(DoubleNear(1e-12), expected));
  }
  EXPECT_EQ(agent, 10);
}

TEST(Reference, IteratesMatchAgentByAgent) {
  SKIP_WITHOUT_DATA();
  ExpectIterates("dpg", "rounds", 21);
  ExpectIterates("dpg", "cached", 21);
  ExpectIterates("prox-dgd", "auto", 6);
  ExpectIterates("next", "auto", 6);
}

TEST(Reference, EveryUnbiasedMethodReachesTheSmallOptima) {
  SKIP_WITHOUT_DATA();
  std::ifstream file(DataPath("../reference/optima.json"));
  int cases = 0;
  for (std::string line; std::getline(file, line);) {
    if (line.find("_scale\"") == std::string::npos) continue;
    char data[32];
    char loss[32];
    double l1 = 0;
    double l2 = 0;
    double objective = 0;
    int nonzeros = 0;
    ASSERT_EQ(
        std::sscanf(line.c_str(),
                    R"({"data": "%31[^"]", "loss": "%31[^"]", "l1": %lf, )"
                    R"("l2": %lf, "objective": %lf, "nonzeros": %d)",
                    data, loss, &l1, &l2, &objective, &nonzeros),
        6);
    for (const Options& options : std::vector<Options>{
             {},
             {{"dense_limit", "0"}},
             {{"method", "next"}},
             {{"method", "dpg"}},
             {{"method", "dpg"}, {"consensus_schedule", "log"}}}) {
      SCOPED_TRACE(line + testing::PrintToString(options));
      Solver solver =
          MakeSolver(DataProblem(data, loss, l1, l2), TenAgents(), options);
      EXPECT_EQ(solver.Run(), Status::kOk);
      EXPECT_NEAR(solver.GetDouble("objective"), objective, 1e-8 * objective);
      EXPECT_EQ(solver.GetInt("nonzeros"), nonzeros);
    }
    ++cases;
  }
  EXPECT_GE(cases, 3);
}

TEST(Reference, NextFindsAStepForAPathWithOneLinkARound) {
  SKIP_WITHOUT_DATA();
  Solver solver = MakeSolver(DataProblem("housing_scale", "squared", 0.5, 0),
                             SlowPath(10), {{"method", "next"}});
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_NEAR(solver.GetDouble("objective"), 36.150914961135, 36e-8);
}

TEST(Reference, AnUnscaledLassoIsSolvedWithEitherKindOfProx) {
  SKIP_WITHOUT_DATA();
  constexpr double kWeight = 1e4;
  constexpr double kScikitLearn = 3341849334.896;
  Problem problem = DataProblem("cadata", "squared", kWeight, 0);
  for (int kind = 0; kind < 2; ++kind) {
    Solver solver(problem, TenAgents());
    EXPECT_TRUE(IsSolved(solver.Run()));
    EXPECT_NEAR(solver.GetDouble("objective") / kScikitLearn, 1, 1e-8);
    problem.ClearRegularizer();
    SetL1ByCallback(problem, kWeight);
  }
}

// Its 217 agents meet a few at a time. The objective starts at ln 2.
TEST(Reference, NextDescendsOnAnUnforeseenTraceOfContacts) {
  SKIP_WITHOUT_DATA();
  const Graph trace = ReadGraph(DataPath("../graphs/office.dat.gz"));
  const auto describe = [&](int64_t t) { return trace.GetRound(t); };
  LinearModel model;
  model.SetOption("loss", "logistic");
  model.Read(DataPath("heart_scale"));
  Problem problem(model.dimension(), 217);
  model.Attach(problem);
  problem.SetL1(0.01);
  Solver solver = MakeSolver(problem, Graph::FromCallback(217, describe),
                             {{"method", "next"}, {"max_iterations", "20000"}});
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  EXPECT_LT(solver.GetDouble("objective"), 0.46);  // The least is 0.418.
}

}  // namespace
}  // namespace proxmesh::test
