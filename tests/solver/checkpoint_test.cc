#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <fstream>
#include <iterator>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

class Checkpoint : public testing::Test {
 protected:
  ~Checkpoint() override { std::remove(path_.c_str()); }

  std::string Bytes() const {
    std::ifstream file(path_, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  void Overwrite(const std::string& bytes) const {
    std::ofstream(path_, std::ios::binary) << bytes;
  }

  std::string LoadRefusal(Solver solver) const {
    return Refusal([&] { solver.LoadCheckpoint(path_); });
  }

  static Solver Plain(const Options& options = {}) {
    return MakeSolver(Sigmoid(5).Make(), SlowPath(5), options);
  }

  void SaveAfterThreeSteps() const {
    Solver solver = Plain();
    for (int i = 0; i < 3; ++i) solver.Step();
    solver.SaveCheckpoint(path_);
  }

  // Resumes from several moments, each in another phase of the monitor.
  void ExpectSameEnd(const std::function<Solver()>& make) const {
    Solver whole = make();
    const Status status = whole.Run();
    Solver first = make();
    for (const int moment : {0, 1, 2, 3, 5, 8, 13, 22, 27, 33, 45, 130}) {
      while (first.GetInt("iterations") < moment &&
             first.Step() == Status::kRunning) {
      }
      first.SaveCheckpoint(path_);
      Solver second = make();
      ASSERT_TRUE(second.LoadCheckpoint(path_));
      EXPECT_EQ(second.GetInt("resumed_at"), first.GetInt("iterations"));
      EXPECT_EQ(second.Run(), status);
      EXPECT_EQ(second.Solution(), whole.Solution()) << moment;
      EXPECT_EQ(second.GetString("brief_report"),
                whole.GetString("brief_report"));
      EXPECT_EQ(second.GetInt("bytes_sent"), whole.GetInt("bytes_sent"));
    }
  }

  const std::string path_ =
      testing::TempDir() + "proxmesh_" + std::to_string(getpid()) + ".state";
};

TEST_F(Checkpoint, EveryMethodResumesBitForBit) {
  for (Options options :
       std::vector<Options>{{},
                            {{"dense_limit", "0"}, {"history", "3"}},
                            {{"method", "next"}, {"step_decay", "0.3"}},
                            {{"method", "next"}, {"lipschitz", "0.002"}},
                            {{"method", "dpg"}},
                            {{"method", "dpg"}, {"consensus_schedule", "log"}},
                            {{"method", "prox-dgd"}}}) {
    SCOPED_TRACE(testing::PrintToString(options));
    options.emplace_back("max_iterations", "200");
    ExpectSameEnd([&] { return Plain(options); });
  }
}

TEST_F(Checkpoint, EveryKindOfSequenceResumesBitForBit) {
  for (const Graph& graph :
       {Graph::Named("random_matchings", 7), Graph::Named("exponential", 7),
        UnforeseenRing(7)}) {
    ExpectSameEnd([&] {
      return MakeSolver(Bowls::Make(3, 7, 0.1), graph, {{"method", "next"}});
    });
  }
}

TEST_F(Checkpoint, CurvatureAndAGeneralProxResumeBitForBit) {
  Problem problem(5, 4);
  problem.SetLoss(Bowls());
  Bowls::AddCurvature(problem);
  problem.SetTotalVariation(0.3);
  ExpectSameEnd([&] { return Solver(problem, SlowPath(4)); });
}

TEST_F(Checkpoint, ARunCutByALimitResumesAsIfUncut) {
  for (const char* method : {"newton", "next", "dpg"}) {
    Solver whole = Plain({{"method", method}});
    whole.Run();
    Plain({{"method", method}, {"max_iterations", "4"}, {"checkpoint", path_}})
        .Run();
    Solver rest = Plain({{"method", method}});
    rest.LoadCheckpoint(path_);
    rest.Run();
    EXPECT_EQ(rest.Solution(), whole.Solution()) << method;
  }
}

TEST_F(Checkpoint, OneSavedAfterAnAbortStillLoads) {
  Solver first = Plain();
  ASSERT_EQ(first.Run(), Status::kOk);
  first.Abort("for a test");
  first.SaveCheckpoint(path_);
  Solver second = Plain();
  ASSERT_TRUE(second.LoadCheckpoint(path_));
  EXPECT_EQ(second.Run(), Status::kOk);
  EXPECT_EQ(second.Solution(), first.Solution());
}

TEST_F(Checkpoint, SavingCallsNoLossOutsideTheBounds) {
  Problem problem(1, 2);
  problem.SetLoss([](int, Input x, Output gradient) {
    if (x[0] < 0.1) throw std::logic_error("outside the bounds");
    gradient[0] = std::log(x[0]);
    return x[0] * gradient[0] - x[0];
  });
  problem.SetBounds({0.1}, {9.0});
  Solver solver =
      MakeSolver(problem, SlowPath(2),
                 {{"checkpoint", path_}, {"checkpoint_seconds", "0"}});
  EXPECT_EQ(solver.Run(), Status::kOk);
}

TEST_F(Checkpoint, AnotherProblemIsRefusedByCause) {
  SaveAfterThreeSteps();
  EXPECT_THAT(LoadRefusal({Bowls::Make(2, 5, Sigmoid::kL1), SlowPath(5)}),
              HasSubstr("dimension is 6, not 2"));
  EXPECT_THAT(LoadRefusal({Sigmoid(5).Make(), Graph::Named("ring", 5)}),
              HasSubstr("its graph is"));
  EXPECT_THAT(LoadRefusal(Plain({{"method", "dpg"}})), HasSubstr("method"));
  Problem problem = Sigmoid(5).Make();
  problem.SetLoss(Bowls(), 3);
  EXPECT_THAT(LoadRefusal({problem, SlowPath(5)}),
              HasSubstr("loss or data of agent 3"));
  problem.SetL1(0.5);
  EXPECT_THAT(LoadRefusal({problem, SlowPath(5)}), HasSubstr("regularizer"));
}

TEST_F(Checkpoint, AnotherProxCallbackIsRefused) {
  Problem problem(3, 2);
  problem.SetLoss(Bowls());
  SetL1ByCallback(problem, 0.1);
  Solver(problem, SlowPath(2)).SaveCheckpoint(path_);
  SetL1ByCallback(problem, 0.2);
  EXPECT_THAT(LoadRefusal({problem, SlowPath(2)}),
              HasSubstr("the prox differs"));
}

TEST_F(Checkpoint, DamageIsRefusedByCauseAndTheSolverStillRuns) {
  EXPECT_FALSE(Plain().LoadCheckpoint(path_));
  SaveAfterThreeSteps();
  const std::string good = Bytes();
  const auto flipped = [&](size_t at) {
    std::string bytes = good;
    bytes[at] ^= 1;
    return bytes;
  };
  Solver solver = Plain();
  for (const auto& [bytes, cause] : Options{{"", "cut short"},
                                            {good.substr(0, 500), "cut short"},
                                            {good + "x", "too long"},
                                            {"1 2:3\n", "not a proxmesh"},
                                            {flipped(8), "format version 3"},
                                            {flipped(700), "checksum"}}) {
    Overwrite(bytes);
    EXPECT_THAT(Refusal([&] { solver.LoadCheckpoint(path_); }),
                AllOf(HasSubstr("invalid_checkpoint"), HasSubstr(cause)));
  }
  EXPECT_EQ(solver.Run(), Status::kOk);
}

TEST_F(Checkpoint, ABadPathIsRefusedBeforeAnyWork) {
  for (const std::string& path : {path_ + "/no/folder", testing::TempDir()}) {
    Solver solver = Plain({{"checkpoint", path}});
    EXPECT_THAT(RunRefusal(solver),
                AllOf(HasSubstr("io_error"), HasSubstr(path)));
    EXPECT_EQ(solver.GetInt("gradient_evaluations"), 0);
  }
}

TEST_F(Checkpoint, AFailedWriteKeepsTheEarlierFileAndTheResult) {
  SaveAfterThreeSteps();
  const std::string earlier = Bytes();
  Solver solver = Plain({{"checkpoint", path_}});
  rlimit limit = {};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit tight = {100, limit.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  const std::string refusal = RunRefusal(solver);
  setrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_THAT(refusal, HasSubstr("cannot write the checkpoint"));
  EXPECT_EQ(Bytes(), earlier);
  EXPECT_NE(access((path_ + ".partial").c_str(), F_OK), 0);
  EXPECT_LE(Sigmoid(5).Stationarity(solver.Solution()), 1e-6);
}

// Each file holds Bowls::Make(4, 5, 0.3) on SlowPath(5) after two iterations.
TEST_F(Checkpoint, FilesOfEveryVersionStillOpen) {
  const std::vector<std::pair<std::string, Options>> fixtures = {
      {"bfgs", {{"curvature", "0"}}},
      {"limited_bfgs", {{"curvature", "0"}, {"dense_limit", "0"}}},
      {"levenberg_marquardt", {{"tolerance", "1e-12"}}},
      {"next", {{"method", "next"}}},
      {"dpg", {{"method", "dpg"}}}};
  Problem problem = Bowls::Make(4, 5, 0.3);
  Bowls::AddCurvature(problem);
  for (const char* version : {"v1_", "v2_"}) {
    for (const auto& [name, options] : fixtures) {
      SCOPED_TRACE(version + name);
      Solver solver = MakeSolver(problem, SlowPath(5), options);
      ASSERT_TRUE(solver.LoadCheckpoint(Fixture(version + name)));
      EXPECT_EQ(solver.GetInt("iterations"), 2);
      EXPECT_EQ(solver.Run(), Status::kOk);
      EXPECT_THAT(solver.Solution(),
                  Pointwise(DoubleNear(1e-5), Bowls::Minimizer(4, 5, 0.3)));
    }
  }
}

}  // namespace
}  // namespace proxmesh::test
