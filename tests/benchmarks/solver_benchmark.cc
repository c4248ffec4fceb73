// The solver's own cost with trivial losses, beside bare loops that do the same
// work. The arguments are the number of agents and the dimension.
#include <benchmark/benchmark.h>

#include <fstream>
#include <string>

#include "bare_loops.h"
#include "proxmesh/proxmesh.hpp"

namespace proxmesh {
namespace {

// The most memory that this process has held. Run one benchmark in each.
double PeakBytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

const double kBytesAtStart = PeakBytes();

// A step is a round of a gossip method, or a pass of newton.
void Report(benchmark::State& state, double seconds, double steps) {
  state.counters["step_seconds"] = seconds / steps;
  state.counters["peak_bytes"] = PeakBytes() - kBytesAtStart;
}

template <typename Loop>
void Bare(benchmark::State& state) {
  Loop loop(static_cast<int32_t>(state.range(0)), state.range(1));
  loop.Step();  // Touches its memory.
  double loss_seconds = 0;
  const double seconds = bare::Seconds([&] {
    for ([[maybe_unused]] auto iteration : state) {
      loss_seconds += loop.Step();
      benchmark::DoNotOptimize(loop);
    }
  });
  Report(state, seconds - loss_seconds,
         static_cast<double>(state.iterations()));
}

Problem MakeProblem(int32_t agents, int64_t n) {
  Problem problem(n, agents);
  problem.SetLoss([losses = bare::Losses(n)](
                      int32_t agent, Span<const double> x, Span<double> out) {
    return losses(agent, x.data(), out.empty() ? nullptr : out.data());
  });
  problem.SetLipschitz(1);
  problem.SetL1(bare::kL1);
  return problem;
}

// One benchmark iteration is one of the method's. The result `steps` counts
// the steps.
void Method(benchmark::State& state, const char* method, const char* steps) {
  const auto agents = static_cast<int32_t>(state.range(0));
  Solver solver(MakeProblem(agents, state.range(1)), bare::MakeGraph(agents));
  solver.SetOption("method", method);
  solver.SetOption("mixing", "rounds");
  solver.SetOption("tolerance", 0);
  solver.SetOption("max_iterations", 1'000'000'000);
  const auto own_seconds = [&] {
    return solver.GetDouble("solve_seconds") - solver.GetDouble("loss_seconds");
  };
  solver.Step();  // Sets the method up.
  const double seconds = own_seconds();
  const double before = solver.GetDouble(steps);
  for ([[maybe_unused]] auto iteration : state) {
    if (solver.Step() != Status::kRunning) {
      state.SkipWithError(proxmesh_last_error());
      return;
    }
  }
  Report(state, own_seconds() - seconds, solver.GetDouble(steps) - before);
}

void Sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Args({10, 1000})
      ->Args({1000, 10})
      ->Args({1000, 100})
      ->Args({10'000, 100});
  benchmark->Args({10, 100'000})->Args({10, 1'000'000});
}

BENCHMARK(Bare<bare::Mixing>)->Name("Bare/dpg")->Apply(Sizes)->MinTime(0.05);
BENCHMARK(Bare<bare::Tracking>)
    ->Name("Bare/next")
    ->Apply(Sizes)
    ->Iterations(40);
BENCHMARK(Bare<bare::QuasiNewton>)
    ->Name("Bare/newton")
    ->Apply(Sizes)
    ->Iterations(12);
BENCHMARK_CAPTURE(Method, dpg, "dpg", "rounds")->Apply(Sizes)->Iterations(20);
BENCHMARK_CAPTURE(Method, next, "next", "rounds")->Apply(Sizes)->Iterations(40);
BENCHMARK_CAPTURE(Method, newton, "newton", "gradient_evaluations")
    ->Apply(Sizes)
    ->Iterations(12);

}  // namespace
}  // namespace proxmesh
