// Five robots each hold one stretch of a trajectory, and correct it together.
// Only the poses where they met leave a robot. Under mpirun, each rank models
// only its own robots.
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "slam/examples.h"
#include "slam/team.h"

namespace slam {
namespace {

// A line for each of the robot's poses: x, y and z before, and then after.
void WriteStretch(const Team& team, int robot, const std::vector<Pose>& before,
                  const std::vector<Pose>& after, const std::string& path) {
  std::ofstream file(path);
  file.precision(17);
  for (int pose = 0; pose < static_cast<int>(after.size()); ++pose) {
    if (team.RobotOf(pose) != robot) continue;
    for (const double entry : before[pose].position) file << entry << ' ';
    const auto [x, y, z] = after[pose].position;
    file << x << ' ' << y << ' ' << z << '\n';
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace

bool CorrectTrajectory(const Job& job) {
  PoseGraph graph =
      job.input.empty() ? DriveLaps(kTeamSize, 240) : ReadG2o(job.input);
  const std::vector<Pose> before = graph.poses;

  const int first = kTeamSize * job.rank / job.ranks;
  const int end = kTeamSize * (job.rank + 1) / job.ranks;
  const Team team(graph, kTeamSize);
  const proxmesh::CeresModel model = team.MakeModel(first, end);
  proxmesh::CeresOptions options;
  options.prepare_solver = job.attach;
  proxmesh::CeresSummary summary;
  proxmesh::Solve(options, &model, &summary);

  if (job.rank == 0) {
    std::puts(summary.BriefReport().c_str());
    std::printf("cost: %.10g before, %.10g after\n", summary.initial_cost,
                summary.final_cost);
  }
  for (int robot = first; !job.output.empty() && robot < end; ++robot) {
    WriteStretch(team, robot, before, graph.poses,
                 job.output + std::to_string(robot) + ".txt");
  }
  return summary.IsSolutionUsable();
}

}  // namespace slam
