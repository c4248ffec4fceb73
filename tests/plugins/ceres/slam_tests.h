// Pose graphs and bundles. The suite CeresRealSize is the slow part, and its
// slowest tests need --gtest_also_run_disabled_tests.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_SLAM_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_SLAM_TESTS_H_

#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <random>

#include "slam/team.h"
#include "tests/plugins/ceres/options_tests.h"
#include "tests/plugins/ceres/peers.h"
#include "tests/shared_data.h"
#include "tests/transport/recorder.h"

namespace proxmesh::test {

constexpr int kRobots = 5;

// Ceres 2.1's final cost, and its iterations to within 1e-6 of that.
struct Reference {
  std::string file;
  double cost;
  int iterations;
};

const Reference kCsail = {"CSAIL.g2o", 30.57148653, 15};
const Reference kM3500 = {"M3500.g2o", 68.95647547, 25};
const Reference kSphere = {"sphere2500.g2o", 677.0084937, 13};
const Reference kGarage = {"parking-garage.g2o", 0.6341931698, 19};
const Reference kTrafalgar = {"problem-21-11315-pre.txt", 30378.6358, 7};

inline slam::PoseGraph GraphOf(const Reference& reference) {
  return slam::ReadG2o(DataPath("slam/" + reference.file));
}

template <typename Data>
void ExpectReached(const Reference& reference, const CeresSummary& summary,
                   Data& data) {
  SCOPED_TRACE(reference.file + ": " + summary.BriefReport());
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
  EXPECT_LE(summary.final_cost, reference.cost * (1 + 1e-5));
  EXPECT_LE(summary.gradient_evaluations, 2 * reference.iterations + 10);
  EXPECT_NEAR(CostOf(data.MakeProblem()) / summary.final_cost, 1, 1e-10);
}

TEST(CeresRealSize, PoseGraphsReachCeresCostFromAProblem) {
  SKIP_WITHOUT_DATA();
  for (const Reference& reference : {kCsail, kM3500, kSphere, kGarage}) {
    slam::PoseGraph graph = GraphOf(reference);
    ExpectReached(reference, Solved(graph.MakeProblem(), WithAgents(kRobots)),
                  graph);
  }
}

inline void SolveWithPrivatePoses(const Reference& reference) {
  slam::PoseGraph graph = GraphOf(reference);
  const slam::Team team(graph, kRobots);
  ExpectReached(reference, Solved(team.MakeModel(0, kRobots)), graph);
}

TEST(CeresRealSize, PoseGraphsReachCeresCostWithPrivatePoses) {
  SKIP_WITHOUT_DATA();
  for (const Reference& reference : {kCsail, kM3500, kSphere}) {
    SolveWithPrivatePoses(reference);
  }
}

TEST(CeresRealSize, DISABLED_SoDoesOneWhoseEliminationFillsIn) {
  SKIP_WITHOUT_DATA();
  SolveWithPrivatePoses(kGarage);
}

TEST(CeresRealSize, BundleAdjustmentReachesCeresCostWithoutAGauge) {
  SKIP_WITHOUT_DATA();
  for (const bool is_private : {false, true}) {
    slam::Bundle bundle = slam::ReadBal(DataPath("slam/" + kTrafalgar.file));
    CeresOptions options = WithAgents(kRobots);
    if (is_private) {
      options.parameter_blocks = slam::PrivatePoints(bundle, kRobots);
    }
    ExpectReached(kTrafalgar, Solved(bundle.MakeProblem(), options), bundle);
  }
}

// Robot `restarted`, if any, begins again from its file after four iterations.
inline void SolveOnPeers(const Reference& reference,
                         std::optional<int> restarted) {
  SCOPED_TRACE(reference.file);
  std::vector<slam::PoseGraph> graphs(kRobots, GraphOf(reference));
  const auto model = [&](int i) {
    return slam::Team(graphs[i], kRobots).MakeModel(i, i + 1);
  };
  std::vector<Peer> peers;
  peers.reserve(kRobots);
  for (int i = 0; i < kRobots; ++i) peers.push_back(MakePeer({}, model(i), i));
  const auto endings = RunPeers(AddressesOf(peers), 0.3, [&] {
    if (!restarted || peers[*restarted].GetInt("iterations") < 4) return;
    peers[*restarted] = MakePeer({}, model(*restarted), *restarted);
    restarted.reset();
  });
  EXPECT_FALSE(restarted);
  slam::PoseGraph joined = graphs[0];
  const slam::Team team(joined, kRobots);
  for (int i = 0; i < kRobots; ++i) {
    EXPECT_TRUE(IsSolved(endings[i])) << peers[i].GetString("brief_report");
    EXPECT_EQ(peers[i].Solution(), peers[0].Solution());
    WriteBack(peers[i], model(i));
    for (int pose = 0; pose < static_cast<int>(joined.poses.size()); ++pose) {
      if (team.RobotOf(pose) == i) joined.poses[pose] = graphs[i].poses[pose];
    }
  }
  const double cost = CostOf(joined.MakeProblem());
  EXPECT_LE(cost, reference.cost * (1 + 1e-5));
  EXPECT_NEAR(peers[0].GetDouble("objective") / cost, 1, 1e-10);
}

TEST(CeresRealSize, PeersBearLostMessagesAndARestart) {
  SKIP_WITHOUT_DATA();
  SolveOnPeers(kM3500, std::nullopt);
  SolveOnPeers(kM3500, 2);
}

TEST(CeresRealSize, DISABLED_SoDoPeersInSpace) {
  SKIP_WITHOUT_DATA();
  SolveOnPeers(kSphere, std::nullopt);
  SolveOnPeers(kSphere, 2);
}

TEST(CeresRealSize, PeersBearARestartOfTheCoordinator) {
  SKIP_WITHOUT_DATA();
  SolveOnPeers(kCsail, 0);
}

inline CeresOptions Attached(const Process& process) {
  CeresOptions options = WithAgents(kRobots);
  options.prepare_solver = [&process](Solver& solver) {
    Check(process.attach(solver.handle(), nullptr));
  };
  return options;
}

// The bytes between five processes in the third pass of a bundle adjustment.
inline int64_t BytesOfAPass(int points, bool is_private) {
  const auto until = [&](int iterations) {
    int64_t passes = 0;
    int64_t bytes = 0;
    const auto solve = [&](const Process& process) {
      slam::Bundle bundle = slam::PhotographCloud(10, points);
      CeresOptions options = Attached(process);
      options.solver_options["max_iterations"] = std::to_string(iterations);
      if (is_private) {
        options.parameter_blocks = slam::PrivatePoints(bundle, kRobots);
      }
      const CeresSummary summary = Solved(bundle.MakeProblem(), options);
      EXPECT_EQ(summary.iterations, iterations) << summary.message;
      if (process.index == 0) passes = summary.gradient_evaluations;
    };
    for (const Message& message : Record(kRobots, solve))
      bytes += message.bytes;
    return std::pair(passes, bytes);
  };
  const auto [passes, bytes] = until(1);
  const auto [more_passes, more_bytes] = until(2);
  EXPECT_EQ(more_passes, passes + 1);
  return more_bytes - bytes;
}

TEST(CeresSlam, BytesDependOnTheSharedBlocksAlone) {
  const int64_t bytes = BytesOfAPass(200, true);
  EXPECT_GT(bytes, 0);
  EXPECT_EQ(BytesOfAPass(2000, true), bytes);
  // Points that are not declared stay too, once there are enough of them.
  EXPECT_EQ(BytesOfAPass(2000, false), bytes);
}

// Enough points that the agents eliminate them unasked.
inline slam::Bundle SmallBundle() { return slam::PhotographCloud(8, 400); }

TEST(CeresSlam, EveryProcessGetsAllButThePrivateBlocks) {
  for (const bool is_private : {false, true}) {
    const auto solve = [&](CeresOptions options) {
      slam::Bundle bundle = SmallBundle();
      if (is_private) {
        options.parameter_blocks = slam::PrivatePoints(bundle, kRobots);
      }
      EXPECT_TRUE(IsSolved(Solved(bundle.MakeProblem(), options).status));
      return bundle;
    };
    const slam::Bundle start = SmallBundle();
    const slam::Bundle alone = solve(WithAgents(kRobots));
    Record(kRobots, [&](const Process& process) {
      const slam::Bundle bundle = solve(Attached(process));
      EXPECT_EQ(bundle.cameras, alone.cameras);
      for (int k = 0; k < 400; ++k) {
        const bool gets = !is_private || k / 80 == process.index;
        EXPECT_EQ(bundle.points[k], (gets ? alone : start).points[k]);
      }
    });
  }
}

inline double SolveSparseWithCeres(ceres::Problem& problem) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.max_num_iterations = 200;
  options.function_tolerance = 1e-12;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return summary.final_cost;
}

TEST(CeresSlam, EliminatedBlocksCanBeReadInEachIterationAndAfterAThrow) {
  for (const bool update : {true, false}) {
    slam::Bundle bundle = SmallBundle();
    double last_cost = NAN;
    Callback check([&](const ceres::IterationSummary& iteration) {
      last_cost = iteration.cost;
      if (iteration.iteration == 2) throw std::range_error("enough");
      if (update) {
        EXPECT_NEAR(CostOf(bundle.MakeProblem()) / iteration.cost, 1, 1e-10);
      }
      return ceres::SOLVER_CONTINUE;
    });
    CeresOptions options = WithAgents(kRobots);
    options.ceres_options.emplace().callbacks = {&check};
    options.ceres_options->update_state_every_iteration = update;
    EXPECT_THROW(Solved(bundle.MakeProblem(), options), std::range_error);
    EXPECT_NEAR(CostOf(bundle.MakeProblem()) / last_cost, 1, 1e-10);
  }
}

TEST(CeresSlam, EveryProcessCanReadEachIterate) {
  Record(kRobots, [&](const Process& process) {
    slam::Bundle bundle = SmallBundle();
    Callback check([&](const ceres::IterationSummary& iteration) {
      EXPECT_NEAR(CostOf(bundle.MakeProblem()) / iteration.cost, 1, 1e-10);
      return ceres::SOLVER_CONTINUE;
    });
    CeresOptions options = Attached(process);
    options.ceres_options.emplace().max_num_iterations = 2;
    if (process.index == 3) {
      options.ceres_options->callbacks = {&check};
      options.ceres_options->update_state_every_iteration = true;
    }
    EXPECT_EQ(Solved(bundle.MakeProblem(), options).iterations, 2);
  });
}

TEST(CeresSlam, ARobustLossSurvivesFalseSightingsAsInCeres) {
  const auto problem_of = [](slam::PoseGraph& graph) {
    ceres::Problem problem = graph.MakeProblem();
    for (const int from : {20, 110, 170}) {
      const slam::Edge edge = {
          from, from + 95, {}, graph.edges.front().weights};
      problem.AddResidualBlock(graph.NewCost(edge), new ceres::CauchyLoss(1),
                               graph.BlocksOf(edge));
    }
    return problem;
  };
  slam::PoseGraph ours = slam::DriveLaps(kRobots, 60), theirs = ours;
  ceres::Problem reference = problem_of(theirs);
  const CeresSummary summary = Solved(problem_of(ours), WithAgents(kRobots));
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
  EXPECT_NEAR(summary.final_cost / SolveSparseWithCeres(reference), 1, 1e-8);
}

// A wall across the course holds back shared and private poses.
// h pulls on a shared one. Ceres's gradient shows whether the end is optimal.
TEST(CeresSlam, BoundsAndHHoldBesideManifolds) {
  constexpr double kWall = 27;
  constexpr double kPull = 2;
  slam::PoseGraph graph = slam::DriveLaps(kRobots, 60);
  CeresModel model = slam::Team(graph, kRobots).MakeModel(0, kRobots);
  ceres::Problem::EvaluateOptions positions;
  for (size_t k = 1; k < graph.poses.size(); ++k) {
    model.SetBounds(graph.poses[k].position, {}, {kWall, HUGE_VAL});
    positions.parameter_blocks.push_back(graph.poses[k].position);
  }
  CeresOptions options;
  options.regularizer = [&](Problem& h, const auto& blocks) {
    h.SetL1(kPull, blocks["position 85"]);
  };
  const CeresSummary summary = Solved(model, options);
  EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
  Vector slopes;
  graph.MakeProblem().Evaluate(positions, nullptr, nullptr, &slopes, nullptr);
  int held = 0;
  for (size_t k = 0; k < slopes.size(); ++k) {
    const double x = graph.poses[1 + k / 2].position[k % 2];
    if (1 + k / 2 == 85) slopes[k] += std::copysign(kPull, x);
    const bool at_wall = k % 2 == 0 && x >= kWall;
    held += at_wall && x == kWall && slopes[k] < 0 ? 1 : 0;
    EXPECT_NEAR(at_wall ? std::max(slopes[k], x - kWall) : slopes[k], 0, 1e-4)
        << k;
  }
  EXPECT_GT(held, 0);
}

TEST(CeresSlam, ThreadsAndCheckpointsChangeNoBit) {
  const std::string path =
      testing::TempDir() + "laps" + std::to_string(getpid());
  for (const bool is_private : {false, true}) {
    const auto solve = [&](const std::map<std::string, std::string>& settings,
                           bool resume) {
      slam::PoseGraph graph = slam::DriveLaps(kRobots, 60);
      CeresOptions options = WithAgents(kRobots);
      options.solver_options = settings;
      options.prepare_solver = [&](Solver& solver) {
        EXPECT_TRUE(!resume || solver.LoadCheckpoint(path));
      };
      const slam::Team team(graph, kRobots);
      const CeresSummary summary =
          is_private ? Solved(team.MakeModel(0, kRobots), options)
                     : Solved(graph.MakeProblem(), options);
      EXPECT_TRUE(summary.IsSolutionUsable()) << summary.message;
      Vector positions;
      for (const slam::Pose& pose : graph.poses) {
        positions.push_back(pose.position[0]);
      }
      return positions;
    };
    const Vector whole = solve({}, false);
    EXPECT_EQ(solve({{"threads", "2"}}, false), whole);
    EXPECT_NE(solve({{"max_iterations", "2"}, {"checkpoint", path}}, false),
              whole);
    EXPECT_EQ(solve({}, true), whole);
    std::filesystem::remove_all(path);
  }
}

TEST(CeresSlam, ProcessesResumeWithTheBitsOfOne) {
  const std::string folder =
      testing::TempDir() + "cloud" + std::to_string(getpid());
  const std::string path = folder + "/state";
  for (const bool is_private : {false, true}) {
    std::filesystem::create_directory(folder);
    const auto solve = [&](CeresOptions options, int iterations) {
      slam::Bundle bundle = SmallBundle();
      options.solver_options["max_iterations"] = std::to_string(iterations);
      if (is_private) {
        options.parameter_blocks = slam::PrivatePoints(bundle, kRobots);
      }
      EXPECT_EQ(Solved(bundle.MakeProblem(), options).iterations, iterations);
      return bundle;
    };
    const slam::Bundle alone = solve(WithAgents(kRobots), 3);
    Record(kRobots, [&](const Process& process) {
      CeresOptions options = Attached(process);
      options.solver_options["checkpoint"] = path;
      solve(options, 1);
    });
    Record(kRobots, [&](const Process& process) {
      CeresOptions options = WithAgents(kRobots);
      options.prepare_solver = [&](Solver& solver) {
        Attached(process).prepare_solver(solver);
        EXPECT_TRUE(solver.LoadCheckpoint(path));
      };
      const slam::Bundle bundle = solve(options, 3);
      EXPECT_EQ(bundle.cameras, alone.cameras);
      const int own_point = 80 * process.index;
      EXPECT_EQ(bundle.points[own_point], alone.points[own_point]);
    });
    std::filesystem::remove_all(folder);
  }
}

// The columns' scales span six powers of ten, which BFGS does not survive.
TEST(CeresRealSize, ADenseProblemOf600UnknownsGoesLikeOneOf400) {
  std::map<int, int64_t> passes;
  for (const int n : {400, 600}) {
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    const auto scale = [](int j) { return std::pow(10.0, j % 7 - 3); };
    Vector x(n);
    ceres::Problem problem;
    for (int i = 0; i < 2 * n; ++i) {
      Vector a(n);
      double y = 0;
      for (int j = 0; j < n; ++j) {
        a[j] = normal(random) * scale(j);
        y += a[j] / scale(j);
      }
      problem.AddResidualBlock(new Row(a, y), nullptr, x.data());
    }
    const CeresSummary summary = Solved(problem, WithAgents(kRobots));
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
    for (int j = 0; j < n; ++j) ASSERT_NEAR(x[j] * scale(j), 1, 1e-8) << j;
    passes[n] = summary.gradient_evaluations;
  }
  EXPECT_LE(passes[600], passes[400] + 2);
}

template <typename Reader>
auto ReadText(const Reader& read, const std::string& text) {
  struct File {
    ~File() { std::remove(path.c_str()); }
    std::string path = testing::TempDir() + "slam" + std::to_string(getpid());
  } file;
  std::ofstream(file.path) << text;
  return read(file.path);
}

template <typename Reader>
void ExpectUnreadable(const Reader& read, const std::string& text,
                      const std::string& fault) {
  try {
    ReadText(read, text);
    ADD_FAILURE() << "read " << text;
  } catch (const std::runtime_error& error) {
    EXPECT_NE(std::string(error.what()).find(fault), std::string::npos)
        << error.what();
  }
}

TEST(CeresSlam, ReadsG2oOrNamesTheLine) {
  const std::string vertices = "VERTEX_SE2 9 2 1 0\r\nVERTEX_SE2 4 0 0 0\r";
  // The error is (1, 1, -0.5), and the information is singular.
  slam::PoseGraph graph =
      ReadText(slam::ReadG2o,
               "\xEF\xBB\xBF# a\nEDGE_SE2 4 9 1 0 +.5 1 2 0 4 0 8\n\nFIX 9\n" +
                   vertices);
  EXPECT_NEAR(CostOf(graph.MakeProblem()), (9 + 2) / 2.0, 1e-12);
  EXPECT_EQ(graph.fixed, std::vector<int>{1});
  for (const auto& [line, fault] : std::map<std::string, std::string>{
           {"EDGE_SE2 4 5 0 0 0 1 0 0 1 0 1", "there is no vertex 5"},
           {"EDGE_SE2 4 4 0 0 0 1 0 0 1 0 1", "the edge joins"},
           {"EDGE_SE2 4 9 0 0 0 1 3 0 1 0 1", "the information"},
           {"EDGE_SE2 4 9 0 0 0 1 0", "the line ends"},
           {"VERTEX_SE2 1 0 0,5 0", "\"0,5\""},
           {"VERTEX_SE2 4 0 0 0", "vertex 4 is defined twice"},
           {"VERTEX_XY 1 0 0", "\"VERTEX_XY\""}}) {
    ExpectUnreadable(slam::ReadG2o, vertices + line, "line 3: " + fault);
  }
}

TEST(CeresSlam, ChainsTheEdgesOfAFileWithoutVertices) {
  // A quarter turn after each step.
  const std::string step = " 2 0 1.5707963267948966 1 0 0 1 0 1\n";
  const slam::PoseGraph graph =
      ReadText(slam::ReadG2o, "EDGE_SE2 4 5" + step + "EDGE_SE2 3 4" + step);
  ASSERT_EQ(graph.poses.size(), 3U);
  EXPECT_NEAR(graph.poses[2].position[0], 2, 1e-12);
  EXPECT_NEAR(graph.poses[2].position[1], 2, 1e-12);
  EXPECT_NEAR(graph.poses[2].rotation[0], M_PI, 1e-12);
}

TEST(CeresSlam, ReadsBalOrNamesTheLine) {
  // The point appears at (50, 100).
  const std::string rest = "0 0 0 0 0 0 100 0 0\n1\n2\n-2\n";
  slam::Bundle bundle = ReadText(slam::ReadBal, "1 1 1\n0 0 53 96\n" + rest);
  EXPECT_NEAR(CostOf(bundle.MakeProblem()), 12.5, 1e-12);
  ExpectUnreadable(slam::ReadBal, "1 1 1\n0 1 53 96\n" + rest,
                   "line 2: the point");
  ExpectUnreadable(slam::ReadBal, "1 2 1\n0 0 53 96\n" + rest, "ends too soon");
  ExpectUnreadable(slam::ReadBal, "1 1 0\n0 0 53 96\n" + rest, "has more");
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_SLAM_TESTS_H_
