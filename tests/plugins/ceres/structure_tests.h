// Constant, private and eliminated blocks.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_STRUCTURE_TESTS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_STRUCTURE_TESTS_H_

#include <filesystem>

#include "tests/plugins/ceres/manifold_tests.h"
#include "tests/plugins/ceres/options_tests.h"
#include "tests/plugins/ceres/peers.h"

namespace proxmesh::test {

TEST(CeresStructure, AProblemWithoutUnknownsConverges) {
  ceres::Problem problem;
  for (const int m : {1, 3}) {
    const CeresSummary summary = Solved(problem, WithAgents(m));
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_EQ(summary.final_cost, 0);
  }
  double x = 5;
  problem.AddResidualBlock(new Row({1}, 1), nullptr, &x);
  problem.SetParameterBlockConstant(&x);
  for (const bool is_private : {false, true}) {
    CeresOptions options = WithAgents(2);
    if (is_private) options.parameter_blocks.AddPrivate(0, "x", &x, 1);
    const CeresSummary summary = Solved(problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_EQ(summary.initial_cost, 8);
    EXPECT_EQ(summary.final_cost, 8);
  }
}

// NIST's Rat43. The second block is not read.
class Rat43 : public ceres::CostFunction {
 public:
  Rat43(double t, double y, int padding) : t_(t), y_(y) {
    set_num_residuals(1);
    *mutable_parameter_block_sizes() = {4, padding};
  }

  bool Evaluate(const double* const* x, double* residual,
                double** jacobians) const override {
    using Dual = ceres::Jet<double, 4>;
    const auto b = [&](int j) { return Dual(x[0][j], j); };
    const Dual y = b(0) / pow(1.0 + exp(b(1) - b(2) * t_), 1.0 / b(3));
    *residual = y.a - y_;
    if (jacobians == nullptr) return true;
    std::copy_n(y.v.data(), 4, jacobians[0]);
    return jacobians[1] == nullptr;
  }

 private:
  double t_;
  double y_;
};

TEST(CeresStructure, ConstantBlocksChangeNeitherTheAnswerNorAPass) {
  SKIP_WITHOUT_DATA();
  const auto solve = [](int padding) {
    Vector b = {100, 10, 1, 1};
    Vector constant(padding, 3);
    ceres::Problem problem;
    std::ifstream file(DataPath("nist/Rat43.dat"));
    for (std::string line; std::getline(file, line);) {
      double y = 0, t = 0;
      if (!(std::istringstream(line) >> y >> t)) continue;
      problem.AddResidualBlock(new Rat43(t, y, padding), nullptr, b.data(),
                               constant.data());
    }
    problem.SetParameterBlockConstant(constant.data());
    CeresOptions options = WithAgents(3);
    options.curvature_limit = 4;
    const CeresSummary summary = Solved(problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE);
    EXPECT_NEAR(summary.final_cost, 8786.4049080 / 2, 1e-6);
    return std::tuple(b, summary.gradient_evaluations, summary.bytes_sent);
  };
  EXPECT_EQ(solve(497), solve(1));
  EXPECT_EQ(solve(50'000), solve(1));
}

TEST(CeresStructure, AResidualOnConstantsIsEvaluatedOnce) {
  CurveFit fit;
  double constant = 1;
  int calls = 0;
  fit.problem.AddResidualBlock(new Scalar([&](double x, double& r, double&) {
                                 r = x;
                                 return ++calls > 0;
                               }),
                               nullptr, &constant);
  fit.problem.SetParameterBlockConstant(&constant);
  const CeresSummary summary = Solved(fit.problem, WithAgents(2));
  EXPECT_EQ(calls, 1);
  EXPECT_NEAR(summary.final_cost, SolveWithCeres(fit.problem), 1e-12);
}

TEST(CeresStructure, AVeryWideResidualBlockRunsBfgsAndSaysSo) {
  Vector x(8000);
  ceres::Problem problem;
  problem.AddResidualBlock(new Row(Vector(8000, 1), 8000), nullptr, x.data());
  const CeresSummary summary = Solved(problem, WithAgents(2));
  EXPECT_EQ(summary.curvature_model, "limited_bfgs");
  EXPECT_NE(summary.warnings.find("8000 unknowns"), std::string::npos);
  EXPECT_NEAR(x[0], 1, 1e-8);
}

// Release 1.0 wrote them after two iterations, with three agents.
TEST(CeresStructure, CheckpointsOfVersion1Resume) {
  for (const std::string model : {"gauss_newton", "bfgs"}) {
    CurveFit fit, reference;
    fit.problem.SetParameterBlockConstant(&fit.a);
    reference.problem.SetParameterBlockConstant(&reference.a);
    CeresOptions options = WithAgents(3);
    options.prepare_solver = [&](Solver& solver) {
      EXPECT_TRUE(solver.LoadCheckpoint(PROXMESH_SOURCE_DIR
                                        "/tests/plugins/ceres/checkpoints/v1_" +
                                        model + ".bin"));
      EXPECT_EQ(solver.GetInt("resumed_at"), 2);
    };
    const CeresSummary summary = Solved(fit.problem, options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_EQ(summary.curvature_model, model);
    EXPECT_NEAR(summary.final_cost, SolveWithCeres(reference.problem), 1e-12);
    ExpectNear(fit.values(), reference.values(), 1e-6);
  }
}

// The residual x - y.
struct Gap {
  template <typename T>
  bool operator()(const T* x, const T* y, T* residual) const {
    *residual = *x - *y;
    return true;
  }

  static ceres::CostFunction* Create() {
    return new ceres::AutoDiffCostFunction<Gap, 1, 1, 1>(new Gap);
  }
};

// Each agent has a spring from the hub to a weight, and one from there to its
// anchor. The last weight has a bound, and h is |hub| / 2.
struct Springs {
  static constexpr int kAgents = 3;

  // Holds the agents from `first` to `end` - 1.
  explicit Springs(bool is_private, int first = 0, int end = kAgents) {
    model.AddParameterBlock("hub", &hub, 1);
    for (int i = first; i < end; ++i) {
      problems[i].AddResidualBlock(Gap::Create(), nullptr, &anchors[i],
                                   &weights[i]);
      problems[i].AddResidualBlock(Gap::Create(), new ceres::HuberLoss(10),
                                   &weights[i], &hub);
      problems[i].SetParameterBlockConstant(&anchors[i]);
      if (i == 2) problems[i].SetParameterUpperBound(&weights[i], 0, 3);
      if (is_private) {
        model.AddPrivateBlocks(i, problems[i]);
      } else {
        model.AddParameterBlock("a" + std::to_string(i), &anchors[i], 1);
        model.AddParameterBlock("w" + std::to_string(i), &weights[i], 1);
      }
      model.AddProblem(i, problems[i]);
    }
    options.regularizer = [](Problem& h, const auto& blocks) {
      h.SetL1(0.5, blocks["hub"]);
    };
  }

  Vector values() const { return {hub, weights[0], weights[1], weights[2]}; }

  // (hub - 1) / 2 + (hub - 2) / 2 + (hub - 3) + 1 / 2 = 0
  static Vector Answer() { return {2, 1.5, 2, 3}; }

  double hub = 0;
  double weights[kAgents] = {};
  double anchors[kAgents] = {1, 2, 9};
  ceres::Problem problems[kAgents];
  CeresModel model{kAgents};
  CeresOptions options;
};

TEST(CeresStructure, OwnBlocksWorkBesideBoundsAndH) {
  for (const bool is_private : {false, true}) {
    Springs springs(is_private);
    const CeresSummary summary = Solved(springs.model, springs.options);
    EXPECT_EQ(summary.termination_type, ceres::CONVERGENCE) << summary.message;
    EXPECT_NEAR(summary.final_cost, 0.25 + 18.5 + 1, 1e-12);
    ExpectNear(springs.values(), Springs::Answer(), 1e-7);
    EXPECT_EQ(springs.weights[2], 3);
    EXPECT_EQ(springs.model.blocks().dimension(), is_private ? 1 : 7);
  }
}

TEST(CeresStructure, ABlockOfOneAgentCanStillBeRegularized) {
  Springs springs(false);
  springs.options.regularizer = [](Problem& h, const auto& blocks) {
    h.SetL1(100, blocks["w0"]);
  };
  EXPECT_TRUE(IsSolved(Solved(springs.model, springs.options).status));
  ExpectNear(springs.values(), {1.6, 0, 1.8, 3}, 1e-7);
}

TEST(CeresStructure, ACheckpointHoldsThePrivateBlocks) {
  const std::string path =
      testing::TempDir() + "springs" + std::to_string(getpid());
  Springs whole(true), first(true), second(true);
  Solved(whole.model, whole.options);
  Solver before = MakeSolver(first.options, first.model);
  before.Step();
  before.SaveCheckpoint(path);
  Solver after = MakeSolver(second.options, second.model);
  EXPECT_TRUE(after.LoadCheckpoint(path));
  std::filesystem::remove(path);
  EXPECT_TRUE(IsSolved(after.Run()));
  WriteBack(after, second.model);
  EXPECT_EQ(second.values(), whole.values());
}

TEST(CeresStructure, APeerKnowsAndWritesOnlyItsOwn) {
  Springs robots[] = {Springs(true, 0, 1), Springs(true, 1, 2), Springs(true)};
  std::vector<Peer> peers;
  peers.reserve(3);
  for (int i = 0; i < 3; ++i) {
    peers.push_back(MakePeer(robots[i].options, robots[i].model, i));
  }
  for (const Status ending : RunPeers(AddressesOf(peers), 0.3))
    EXPECT_TRUE(IsSolved(ending));
  for (int i = 0; i < 3; ++i) {
    WriteBack(peers[i], robots[i].model);
    Vector expected = {2, 0, 0, 0};
    expected[1 + i] = Springs::Answer()[1 + i];
    ExpectNear(robots[i].values(), expected, 1e-7);
    EXPECT_NEAR(peers[i].GetDouble("objective"), 19.75, 1e-12);
  }
}

TEST(CeresStructure, APeerGivesASummaryAndObeysCallbacks) {
  for (const bool stop : {false, true}) {
    Springs robots[] = {Springs(true, 0, 1), Springs(true, 1, 2),
                        Springs(true, 2, 3)};
    for (Springs& robot : robots) {
      robot.options.ceres_options.emplace().function_tolerance = 1e-15;
    }
    Peer others[] = {MakePeer(robots[0].options, robots[0].model, 0),
                     MakePeer(robots[1].options, robots[1].model, 1)};
    size_t calls = 0;
    Callback count([&](const auto&) {
      ++calls;
      return stop ? ceres::SOLVER_TERMINATE_SUCCESSFULLY
                  : ceres::SOLVER_CONTINUE;
    });
    robots[2].options.ceres_options->callbacks = {&count};
    const auto run = [&](Peer& peer) {
      return RunPeers({&others[0], &others[1], &peer}, 0)[2];
    };
    CeresSummary summary;
    SolveAsPeer(robots[2].options, &robots[2].model, 2, run, &summary);
    EXPECT_EQ(summary.termination_type,
              stop ? ceres::USER_SUCCESS : ceres::CONVERGENCE);
    EXPECT_NEAR(summary.initial_cost, (1 + 4 + 81) / 2.0, 1e-12);
    if (stop) continue;
    EXPECT_EQ(calls, summary.iteration_summaries.size());
    EXPECT_NEAR(summary.final_cost, 19.75, 1e-12);
    ExpectNear(robots[2].values(), {2, 0, 0, 3}, 1e-7);
  }
}

TEST(CeresStructure, PeersRefuseBlocksInAnotherOrder) {
  double x[2] = {};
  std::vector<Peer> peers;
  for (int i = 0; i < 2; ++i) {
    CeresModel model(2);
    model.AddParameterBlock(i == 0 ? "east" : "north", &x[0], 1);
    model.AddParameterBlock(i == 0 ? "north" : "east", &x[1], 1);
    peers.push_back(MakePeer({}, model, i));
  }
  EXPECT_ERROR(RunPeers(AddressesOf(peers), 0), Status::kMismatch,
               "north, east");
}

TEST(CeresStructure, APrivateBlockIsNobodyElses) {
  Springs springs(true);
  CeresModel& model = springs.model;
  double spare = 0;
  EXPECT_REFUSED(model.blocks()[springs.weights], "is private");
  EXPECT_REFUSED(model.AddProblem(1, springs.problems[0]),
                 "private to agent 0");
  EXPECT_REFUSED(model.AddResidualBlock(2, Gap::Create(), nullptr,
                                        {&springs.hub, &springs.weights[1]}),
                 "private to agent 1");
  EXPECT_REFUSED(model.AddPrivateBlock(0, "hub", &springs.hub, 1), "overlaps");
  EXPECT_REFUSED(model.AddPrivateBlock(3, "spare", &spare, 1), "agent is 3");
  model.AddPrivateBlock(0, "spare", &spare, 1);
  model.SetBounds(&spare, {1}, {0});
  EXPECT_REFUSED(model.MakeProblem(), "\"spare\": no number");

  CeresOptions options = WithAgents(2);
  options.parameter_blocks.AddPrivate(0, "weight", springs.weights, 1);
  options.parameter_blocks.AddPrivate(1, "hub", &springs.hub, 1);
  ExpectFailure(Solved(springs.problems[0], options), Status::kArgument,
                "\"hub\" is private to agent 1, but residual block 1");
}

// On a rank that does not use a block, its array may hold anything.
TEST(CeresStructure, ABlockStartsFromTheAgentsThatUseIt) {
  double starts[] = {-5, 5};
  std::vector<Peer> peers;
  for (int i = 0; i < 2; ++i) {
    CeresModel model(2);
    model.AddParameterBlock("root", &starts[i], 1);
    const auto square = [](double x, double& r, double& slope) {
      r = x * x - 4;
      slope = 2 * x;
      return true;
    };
    if (i == 1)
      model.AddResidualBlock(1, new Scalar(square), nullptr, {&starts[1]});
    peers.push_back(MakePeer({}, model, i));
  }
  RunPeers(AddressesOf(peers), 0);
  EXPECT_NEAR(peers[0].Solution()[0], 2, 1e-8);
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_STRUCTURE_TESTS_H_
