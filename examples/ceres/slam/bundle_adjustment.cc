// Bundle adjustment among five agents, from an ordinary ceres::Problem and
// Ceres's own options. Each agent keeps its points to itself.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "slam/examples.h"
#include "slam/team.h"

namespace slam {

bool AdjustBundle(const Job& job) {
  Bundle bundle =
      job.input.empty() ? PhotographCloud(12, 2000) : ReadBal(job.input);
  const ceres::Problem problem = bundle.MakeProblem();

  ceres::Solver::Options ceres_options;
  ceres_options.max_num_iterations = 100;
  ceres_options.minimizer_progress_to_stdout = job.rank == 0;

  proxmesh::CeresOptions options;
  options.ceres_options = ceres_options;
  options.num_agents = kTeamSize;
  options.parameter_blocks = PrivatePoints(bundle, kTeamSize);
  options.prepare_solver = job.attach;
  proxmesh::CeresSummary summary;
  proxmesh::Solve(options, &problem, &summary);

  if (job.rank == 0) {
    std::puts(summary.BriefReport().c_str());
    const double residuals = std::max(problem.NumResiduals(), 1);
    std::printf("RMS error in pixels: %.2f before, %.2f after\n",
                std::sqrt(2 * summary.initial_cost / residuals),
                std::sqrt(2 * summary.final_cost / residuals));
  }
  return summary.IsSolutionUsable();
}

}  // namespace slam
