#include "tests/benchmarks/ceres/slam_benchmark.h"

#include <cstdio>
#include <ctime>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "slam/examples.h"
#include "slam/team.h"

namespace {

using slam::kTeamSize;

struct Outcome {
  bool converged;
  double cost;
  int64_t passes;
  int64_t bytes_sent;
};

// Linux's peak of resident memory.
double PeakBytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

Outcome ByCeres(ceres::Problem problem, const ceres::Solver::Options& options) {
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  // The last trial, which passes a test, is not listed.
  return {summary.termination_type == ceres::CONVERGENCE, summary.final_cost,
          static_cast<int64_t>(summary.iterations.size()) + 1, 0};
}

template <typename Input>
Outcome ByAgents(const Input& input, const proxmesh::CeresOptions& options) {
  proxmesh::CeresSummary summary;
  proxmesh::Solve(options, &input, &summary);
  return {summary.termination_type == ceres::CONVERGENCE, summary.final_cost,
          summary.gradient_evaluations, summary.bytes_sent};
}

Outcome Privately(slam::PoseGraph& graph,
                  const proxmesh::CeresOptions& options) {
  return ByAgents(slam::Team(graph, kTeamSize).MakeModel(0, kTeamSize),
                  options);
}

Outcome Privately(slam::Bundle& bundle, proxmesh::CeresOptions options) {
  options.parameter_blocks = slam::PrivatePoints(bundle, kTeamSize);
  return ByAgents(bundle.MakeProblem(), options);
}

template <typename Data>
Outcome SolveAsAsked(Data& data, const std::vector<std::string>& arguments) {
  proxmesh::CeresOptions options;
  options.num_agents = kTeamSize;
  ceres::Solver::Options& common = options.ceres_options.emplace();
  common.max_num_iterations = 1000;
  if (arguments[1] == "proxmesh") {
    common.function_tolerance = 1e-15;
    common.parameter_tolerance = 1e-9;
    common.gradient_tolerance = 0;
  }
  if (arguments[2] == "private") return Privately(data, options);
  if (arguments[2] == "automatic") return ByAgents(data.MakeProblem(), options);
  if (!ceres::StringToLinearSolverType(arguments[2],
                                       &common.linear_solver_type) ||
      !ceres::StringToSparseLinearAlgebraLibraryType(
          arguments.back(), &common.sparse_linear_algebra_library_type)) {
    throw std::runtime_error("Ceres has no such solver");
  }
  return ByCeres(data.MakeProblem(), common);
}

template <typename Data>
void Measure(Data data, const std::vector<std::string>& arguments,
             double idle_bytes) {
  const std::clock_t start = std::clock();
  const Outcome outcome = SolveAsAsked(data, arguments);
  const double seconds = 1.0 * (std::clock() - start) / CLOCKS_PER_SEC;
  std::printf(
      "{\"converged\": %d, \"cost\": \"%.10g\", \"passes\": %lld, "
      "\"bytes_sent\": %lld, \"seconds\": %g, \"memory\": %g}\n",
      outcome.converged, outcome.cost, static_cast<long long>(outcome.passes),
      static_cast<long long>(outcome.bytes_sent), seconds,
      PeakBytes() - idle_bytes);
}

}  // namespace

void MeasureSlam(const std::vector<std::string>& arguments) {
  if (arguments.size() < 3) {
    throw std::runtime_error("slam_benchmark.h tells the arguments");
  }
  const std::string& input = arguments[0];
  const double idle_bytes = PeakBytes();
  if (input.find_first_not_of("0123456789") == input.npos) {
    Measure(slam::DriveLaps(kTeamSize, std::stoi(input)), arguments,
            idle_bytes);
  } else if (input.find(".g2o") != input.npos) {
    Measure(slam::ReadG2o(input), arguments, idle_bytes);
  } else {
    Measure(slam::ReadBal(input), arguments, idle_bytes);
  }
}
