#include <gtest/gtest.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <thread>

#include "tests/bindings/cpp/expect_error.h"

#ifdef PROXMESH_TEST_LINEAR
#include <fstream>

#include "proxmesh/linear.hpp"
#endif

namespace proxmesh {
namespace {

using Vector = std::vector<double>;

// Not a std::exception.
struct Token {
  int id;
};

// |x - (agent, 2)|^2 / 2. Over four agents the minimizer is (1.5, 2).
double Distance(int agent, Span<const double> x, Span<double> gradient) {
  if (!gradient.empty()) {
    gradient[0] = x[0] - agent;
    gradient[1] = x[1] - 2;
  }
  return (std::pow(x[0] - agent, 2) + std::pow(x[1] - 2, 2)) / 2;
}

void ExpectSolves(Solver& solver, double first, double second) {
  solver.SetOption("tolerance", 1e-9);
  EXPECT_EQ(solver.Run(), Status::kOk);
  EXPECT_NEAR(solver.Solution()[0], first, 1e-8);
  EXPECT_NEAR(solver.Solution()[1], second, 1e-8);
}

int ThrownId(const std::function<void()>& action) {
  try {
    action();
  } catch (const Token& token) {
    return token.id;
  }
  return -1;
}

class CppWrapper : public testing::Test {
 protected:
  CppWrapper() { problem.SetLoss(Distance); }

  Problem problem = Problem(2, 4);
  Graph ring = Graph::Named("ring", 4);
};

TEST_F(CppWrapper, SolverOutlivesItsProblemAndReleasesCallables) {
  const auto token = std::make_shared<int>();
  problem.SetLoss([token, move_only = std::make_unique<int>()](
                      int i, auto x, auto g) { return Distance(i, x, g); });
  problem.SetL1(1.75);
  {
    Solver first(problem, ring);
    problem = Problem(1, 1);
    Solver solver = std::move(first);
    ExpectSolves(solver, 0, 0.25);
    EXPECT_EQ(solver.GetInt("nonzeros"), 1);
    EXPECT_NEAR(solver.Estimate(3)[1], 0.25, 1e-8);
    EXPECT_EQ(token.use_count(), 2);
  }
  EXPECT_EQ(token.use_count(), 1);
}

TEST_F(CppWrapper, VoidLossHasNoObjective) {
  problem.SetLoss([](int i, auto x, auto g) { Distance(i, x, g); });
  problem.SetLipschitz(1);
  Solver solver(problem, ring);
  ExpectSolves(solver, 1.5, 2);
  EXPECT_FALSE(solver.Has("objective"));
  EXPECT_TRUE(solver.Has("stationarity"));
  EXPECT_TRUE(solver.Has("status"));
  EXPECT_REFUSED(solver.Has("objectve"), "objectve");
  EXPECT_EQ(problem.EvaluateGradient(1, {0, 0}), (Vector{-1, -2}));
}

TEST_F(CppWrapper, CurvatureAndUserProx) {
  int calls = 0;
  problem.SetCurvature([&](int i, auto x, auto g, auto matrix) {
    ++calls;
    matrix[0] = matrix[3] = 1;
    return Distance(i, x, g);
  });
  problem.SetProx([](double t, auto v, auto z) { z[0] = v[0] / (1 + t); },
                  [](auto x) { return x[0] * x[0] / 2; }, {1, 1});
  Solver solver(problem, ring);
  ExpectSolves(solver, 1.5, 1);
  EXPECT_GT(calls, 0);
}

TEST_F(CppWrapper, OutsideDomainShortensTheStep) {
  int refusals = 0;
  problem.SetLoss([&](int i, auto x, auto g) {
    if (x[1] != 0 && refusals++ == 0) throw OutsideDomain();
    return Distance(i, x, g);
  });
  Solver solver(problem, ring);
  ExpectSolves(solver, 1.5, 2);
  EXPECT_GT(refusals, 1);
}

TEST_F(CppWrapper, ErrorsCarryStatusAndMessage) {
  EXPECT_REFUSED(Problem(0, 1), "dimension");
  Solver solver(problem, ring);
  EXPECT_REFUSED(solver.SetOption("tolerence", 1), "tolerance");
  EXPECT_REFUSED(solver.SetStart({1, 2, 3}), "3");
  EXPECT_REFUSED(problem.SetBounds({0}, {}), "lower has 1 entries");
  EXPECT_REFUSED(problem.SetNuclearNorm(1, 3), "rows is 3");
  EXPECT_ERROR(Graph(4).Validate(), Status::kGraph, "");
  EXPECT_EQ(problem.EvaluateLoss(1, {0, 0}), 2.5);
  problem.CheckGradient({1, 1});
  problem.SetLoss([](int i, auto x, auto g) { return 2 * Distance(i, x, g); },
                  2);
  EXPECT_ERROR(problem.CheckGradient({1, 1}), Status::kGradient, "agent 2");
}

TEST_F(CppWrapper, OptionsTakeNumbersBoolsAndText) {
  Solver solver(problem, ring);
  solver.SetOption("method", std::string("next"));
  solver.SetOption("curvature", false);
  solver.SetOption("max_iterations", size_t{3});
  solver.SetOption("tolerance", 0);
  EXPECT_EQ(solver.GetOption("curvature"), "0");
  EXPECT_EQ(solver.Step(), Status::kRunning);
  EXPECT_EQ(solver.Run(), Status::kIterationLimit);
  EXPECT_EQ(solver.GetString("method"), "next");
  for (const TableEntry& entry : Entries(Table::kOptions)) {
    EXPECT_NO_THROW(solver.SetOption(entry.name, entry.default_value));
  }
  EXPECT_EQ(solver.GetOption("method"), "auto");
}

TEST_F(CppWrapper, CallbacksWatchAndStopAMovedSolver) {
  Solver solver(problem, ring);
  Solver first(problem, ring);
  int lines = 0;
  first.SetOption("method", "next");
  first.SetLogCallback([&](LogLevel, const char*) { ++lines; });
  first.SetIterationCallback([](const SolverView& view) {
    return view.GetInt("iterations") < 3 ? Action::kContinue : Action::kStop;
  });
  solver = std::move(first);
  EXPECT_EQ(solver.Run(), Status::kStopped);
  EXPECT_GT(lines, 0);
  solver.SetIterationCallback(nullptr);
  solver.SetLogCallback(nullptr);
  ExpectSolves(solver, 1.5, 2);
}

TEST_F(CppWrapper, EveryCallbackRethrowsAsItself) {
  const auto run = [&](const Graph& graph, auto prepare) {
    Solver solver(problem, graph);
    solver.SetOption("method", "dpg");
    prepare(solver);
    return ThrownId([&] { solver.Run(); });
  };
  const auto as_is = [](Solver&) {};
  const auto thrower = [](int id) {
    return [id](const auto&...) -> double { throw Token{id}; };
  };
  EXPECT_EQ(run(ring, [&](Solver& s) { s.SetLogCallback(thrower(1)); }), 1);
  const auto watch = [](const SolverView&) { throw Token{2}; };
  EXPECT_EQ(run(ring, [&](Solver& s) { s.SetIterationCallback(watch); }), 2);
  Graph broken =
      Graph::FromCallback(4, [](int64_t) -> Round { throw Token{3}; });
  broken.DeclareConnectivity(1);
  EXPECT_EQ(run(broken, as_is), 3);
  problem.SetProx(thrower(4), thrower(5));
  EXPECT_EQ(run(ring, as_is), 4);
  EXPECT_EQ(ThrownId([&] { problem.EvaluateRegularizer({0, 0}); }), 5);
  problem.ClearRegularizer();
  problem.SetLipschitzCallback(thrower(6));
  EXPECT_EQ(run(ring, as_is), 6);
  problem.SetLoss(thrower(7));
  EXPECT_EQ(run(ring, as_is), 7);
}

TEST_F(CppWrapper, WorkerThreadsRethrowToTheirOwnSolver) {
  const auto work = [&](int id) {
    Problem own(2, 4);
    own.SetLoss([id](int i, auto x, auto g) {
      if (i == 3) throw std::range_error("solve " + std::to_string(id));
      return Distance(i, x, g);
    });
    for (int k = 0; k < 10; ++k) {
      Solver solver(own, ring);
      solver.SetOption("threads", 2);
      try {
        solver.Run();
        ADD_FAILURE();
      } catch (const std::range_error& error) {
        EXPECT_EQ(error.what(), "solve " + std::to_string(id));
      }
    }
  };
  std::thread other(work, 1);
  work(2);
  other.join();
}

TEST_F(CppWrapper, RawHandlesSeeAnExceptionAsAFailedCallback) {
  problem.SetLoss([](auto...) -> double { throw std::range_error("no data"); });
  const Solver solver(problem, ring);
  EXPECT_ERROR(Check(proxmesh_solver_run(solver.handle())), Status::kCallback,
               "no data");
}

TEST_F(CppWrapper, Graphs) {
  Graph graph(4);
  graph.AddRound({{0, 1}, {2, 3}});
  graph.AddRound({{1, 2}}, {0.25});
  EXPECT_EQ(graph.GetInt("period"), 2);
  EXPECT_EQ(graph.GetDouble("min_weight"), 0.25);
  const Round round = graph.GetRound(3);
  EXPECT_EQ(round.weights, (Vector{0.25, 0.25}));
  EXPECT_EQ(round.links.at(0).from + round.links.at(0).to, 3);
  EXPECT_EQ(Graph::Grid(2, 3).num_agents(), 6);
  EXPECT_EQ(Graph::RandomPeriodic(4, 3).GetInt("period"), 3);
  EXPECT_EQ(Graph::LinkFailures(ring, 0.5).num_agents(), 4);
  EXPECT_REFUSED(graph.SetWeightRule("even"), "even");
  Graph unknown = Graph::FromCallback(4, [](int64_t t) {
    return t % 2 == 0 ? Round{{{0, 1}, {2, 3}}} : Round{{{1, 2}, {3, 0}}};
  });
  unknown.DeclareConnectivity(2);
  Solver solver(problem, unknown);
  ExpectSolves(solver, 1.5, 2);
}

TEST_F(CppWrapper, Checkpoints) {
  const std::string path =
      testing::TempDir() + "proxmesh_cpp_" + std::to_string(getpid());
  Solver first(problem, ring);
  Solver second(problem, ring);
  EXPECT_FALSE(second.LoadCheckpoint(path));
  first.Step();
  first.SaveCheckpoint(path);
  EXPECT_TRUE(second.LoadCheckpoint(path));
  std::remove(path.c_str());
  EXPECT_EQ(first.Run(), second.Run());
  EXPECT_EQ(second.Solution(), first.Solution());
  EXPECT_EQ(second.GetInt("resumed_at"), 1);
}

// Two processes, played by threads, over a pair of connected sockets.
class SocketTransport : public Transport {
 public:
  explicit SocketTransport(int socket) : socket_(socket) {}
  ~SocketTransport() override { close(socket_); }

  Result Exchange(int64_t, Span<const Message> messages, double) override {
    for (const Message& m : messages) {
      if (send(socket_, m.send.data(), m.send.size(), MSG_NOSIGNAL) < 0 ||
          (!m.receive.empty() && recv(socket_, m.receive.data(),
                                      m.receive.size(), MSG_WAITALL) <= 0)) {
        return {Outcome::kFailed, m.peer, "the peer hung up"};
      }
    }
    return {};
  }

 private:
  int socket_;
};

TEST_F(CppWrapper, Transport) {
  int sockets[2];
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets), 0);
  const auto join = [&](int process) {
    Solver solver(problem, ring);
    solver.SetTransport(process, 2,
                        std::make_shared<SocketTransport>(sockets[process]),
                        {0, 1, 1, 0});
    return solver;
  };
  Solver solver = join(0);
  std::thread other([&] {
    Solver peer = join(1);
    ExpectSolves(peer, 1.5, 2);
  });
  ExpectSolves(solver, 1.5, 2);
  other.join();
  problem.SetL1(1);
  EXPECT_ERROR(solver.Run(), Status::kTransport, "the peer hung up");
}

TEST_F(CppWrapper, TransportRethrowsAndHearsOfAborts) {
  struct Broken : Transport {
    Result Exchange(int64_t, Span<const Message>, double) override {
      throw Token{8};
    }
    void Abort(const char* text) override { notice = text; }
    std::string notice;
  };
  const auto transport = std::make_shared<Broken>();
  Solver solver(problem, ring);
  solver.SetTransport(0, 2, transport);
  EXPECT_EQ(ThrownId([&] { solver.Run(); }), 8);
  solver = Solver(problem, ring);
  solver.SetTransport(0, 2, transport);
  solver.Abort("no file");
  EXPECT_NE(transport->notice.find("no file"), std::string::npos);
}

#ifdef PROXMESH_TEST_LINEAR
TEST_F(CppWrapper, LinearModelFromArraysAndFiles) {
  const std::string path =
      testing::TempDir() + "proxmesh_cpp_rows_" + std::to_string(getpid());
  std::ofstream(path) << "3 1:1\n-2 2:1\n1 1:1 2:1\n6 1:2\n";
  const Vector labels = {3, -2, 1, 6};
  LinearModel models[3];
  for (LinearModel& model : models) model.SetOption("loss", "squared");
  models[0].SetDense(2, {1, 0, 1, 2, 0, 1, 1, 0}, labels);
  models[1].SetSparse(2, {0, 1, 2, 4, 5}, {0, 1, 0, 1, 0}, {1, 1, 1, 1, 2},
                      labels);
  models[2].Read(path);
  std::ofstream(path) << "0 0 1\n0 2 3\n1 1 2\n";
  const Graph graph = ReadGraph(path);
  Graph still = ReadGraph(path, Direction::kUndirected, "2,3");
  EXPECT_EQ(still.GetInt("period"), 1);
  const std::vector<std::string> names = {"a", "b", "c", "d"};
  still.SetSource("a map", names);
  EXPECT_EQ(still.Source(), "a map");
  EXPECT_EQ(still.Labels(), names);
  std::remove(path.c_str());
  for (LinearModel& model : models) {
    EXPECT_EQ(model.dimension(), 2);
    model.Attach(problem);
    Solver solver(problem, graph);
    ExpectSolves(solver, 3, -2);
    EXPECT_EQ(model.Score({0, 0}).mean_loss, 6.25);
  }
  EXPECT_REFUSED(models[0].SetDense(2, {1}, labels), "values has 1 entries");
  EXPECT_FALSE(LinearModel::Entries(Table::kOptions).empty());
}

TEST_F(CppWrapper, SitesPoolTheirLevelsAndTheModelPredicts) {
  LinearModel sites[2];
  LinearModel pool;
  for (const int k : {0, 1}) {
    sites[k].SetOption("loss", "squared");
    sites[k].SetOption("site", true);
    sites[k].SetNames(k == 0 ? "y\nward\ta" : "y\nward\tb");
    sites[k].SetDense(1, {0, 0}, k == 0 ? Vector{2, 4} : Vector{-1, -3});
    pool.PoolColumns("site", sites[k].GetString("columns"));
  }
  EXPECT_ERROR(sites[0].Attach(problem), Status::kState,
               "wait for the pooled columns");
  for (const int k : {0, 1}) {
    sites[k].KeepAgents(4, k, k == 0 ? 1 : 3);
    sites[k].SetColumns(pool.GetString("columns"));
    sites[k].Attach(problem);
  }
  Solver solver(problem, Graph::Named("ring", 4));
  ExpectSolves(solver, 3, -2);
  sites[0].SetSolution({3, -2});
  LinearModel saved;
  saved.SetModel(sites[0].GetString("model"));
  EXPECT_EQ(saved.Coefficients(), (Vector{3, -2}));
  saved.SetNames("\nward\tb\ta");
  saved.SetDense(1, {0, 1}, {NAN, NAN});
  EXPECT_EQ(saved.Predictions(), (Vector{-2, 3}));
  EXPECT_ERROR(saved.Probabilities(), Status::kUnavailable,
               "only the logistic loss");
}

TEST_F(CppWrapper, SitesArePooledInOneCall) {
  std::vector<LinearModel> sites(2);
  for (const int k : {0, 1}) {
    sites[k].SetOption("loss", "squared");
    sites[k].SetOption("site", true);
    sites[k].SetNames(k == 0 ? "y\nward\ta" : "y\nward\tb");
    sites[k].SetDense(1, {0, 0}, {2, 4});
  }
  LinearModel pool;
  using Texts = std::vector<std::string>;
  EXPECT_ERROR(pool.PoolSites(sites, {"a"}), Status::kArgument,
               "site 1 has no name");
  const auto failing = [](const std::string&) -> Texts {
    throw std::range_error("far");
  };
  EXPECT_THROW(pool.PoolSites(sites, {"a", "b"}, failing), std::range_error);
  // Another process has the same two sites.
  pool.PoolSites(sites, {"a", "b"},
                 [](const std::string& own) { return Texts(2, own); });
  EXPECT_EQ(pool.GetInt("rows"), 8);
  EXPECT_EQ(sites[1].GetString("feature_names"), "ward=a\nward=b");
}
#endif

}  // namespace
}  // namespace proxmesh
