// Fortran programs trap invalid operations, divisions by zero and overflows.
#include <cfenv>

#include "tests/solver/fixtures.h"

namespace proxmesh::test {
namespace {

// Solves, reads all that a program would, and returns the exceptions raised.
int RaisedBy(const std::function<Problem()>& make, const Graph& graph,
             const Options& options) {
  std::feclearexcept(FE_ALL_EXCEPT);
  Solver solver = MakeSolver(make(), graph, options);
  solver.SetOption("max_iterations", 300);
  solver.SetLogCallback([](LogLevel, const char*) {});
  solver.Step();
  solver.Run();
  EXPECT_THAT(solver.GetString("report"), HasSubstr("stationarity"));
  solver.GetString("warnings");
  return std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
}

TEST(Traps, NoMethodRaisesOneWithAnyRegularizer) {
  const std::vector<std::function<void(Problem&)>> regularizers = {
      [](Problem&) {},
      [](Problem& p) { p.SetL1(0.3); },
      [](Problem& p) { p.SetL1(100); },
      [](Problem& p) { p.SetNonnegative(); },
      [](Problem& p) { p.SetL2Norm(0.05); },
      [](Problem& p) {
        p.SetGroupLasso(0.4, {0, 0, 1, 1, 2, 2}, 0.01);
      },
      [](Problem& p) { p.SetTotalVariation(0.02); },
      [](Problem& p) { p.SetNuclearNorm(0.05, 2); },
      [](Problem& p) { p.SetL1Ball(1); },
      [](Problem& p) { p.SetL2Ball(1); },
      [](Problem& p) { p.SetSimplex(2); },
      [](Problem& p) {
        p.SetHalfSpace({1, -1, 0, 1, 0, 0}, -1);
      }};
  for (size_t kind = 0; kind < regularizers.size(); ++kind) {
    const auto make = [&] {
      Problem problem(6, 4);
      problem.SetLoss(Bowls());
      Bowls::AddCurvature(problem);
      regularizers[kind](problem);
      return problem;
    };
    for (const Options& options :
         std::vector<Options>{{},
                              {{"tolerance", "0"}},
                              {{"curvature", "0"}},
                              {{"curvature", "0"}, {"dense_limit", "0"}},
                              {{"method", "peers"}, {"message_loss", "0.2"}},
                              {{"method", "next"}},
                              {{"method", "dpg"}},
                              {{"method", "prox-dgd"}}}) {
      EXPECT_EQ(RaisedBy(make, Graph::Named("ring", 4), options), 0)
          << kind << testing::PrintToString(options);
    }
  }
}

TEST(Traps, NoGraphRaisesOne) {
  const auto make = [] { return Sigmoid(6).Make(); };
  for (const char* method : {"newton", "next"}) {
    for (const Graph& graph :
         {SlowPath(6), Graph::Named("exponential", 6), UnforeseenRing(6),
          Graph::LinkFailures(Graph::Named("complete", 6), 0.3)}) {
      EXPECT_EQ(RaisedBy(make, graph, {{"method", method}}), 0) << method;
    }
  }
}

TEST(Traps, NorDoesAStartAtTheMinimumOrALossWithoutValues) {
  for (const bool with_value : {true, false}) {
    const auto make = [with_value] {
      Problem problem(2, 1);
      const auto bowl = [](int, Input x, Output gradient) {
        std::copy(x.begin(), x.begin() + gradient.size(), gradient.begin());
        return (x[0] * x[0] + x[1] * x[1]) / 2;
      };
      problem.SetLoss(bowl);
      if (!with_value)
        problem.SetLoss([=](int i, Input x, Output g) { bowl(i, x, g); });
      return problem;
    };
    EXPECT_EQ(RaisedBy(make, Graph::Named("ring", 1), {}), 0) << with_value;
  }
}

}  // namespace
}  // namespace proxmesh::test
