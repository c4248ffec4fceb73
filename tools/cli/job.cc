#include "tools/cli/job.h"

#include <string>
#include <vector>

#include "tools/cli/input.h"
#include "tools/cli/network.h"
#include "tools/cli/sites.h"
#include "tools/cli/solve_flags.h"
#include "tools/cli/threads.h"

namespace proxmesh::internal {
namespace {

// What ranks must share, and the solver cannot compare for itself.
std::vector<std::string> SharedSettings(const Flags& flags) {
  std::vector<std::string> lines;
  const auto add = [&](const char* name) {
    lines.push_back(Concat("--", name, "=", flags.Text(name)));
  };
  for (const Entry& option : LinearOptionFlags()) add(option.name);
  add("l1");
  add("resume");
  lines.emplace_back(flags.Given("columns") ? "--columns" : "no --columns");
  return lines;
}

// Where agents have files of their own, those may tell their number.
Owned<proxmesh_graph> LoadNetwork(const Flags& flags, Team& team) {
  const SharedInput file(NamesGraphFile(flags) ? flags.Text("graph") : "",
                         team);
  const bool counts =
      NamesSites(flags) && !flags.Given("agents") && !NamesGraphFile(flags);
  team.RequireSame({Concat(NamesSites(flags) ? "" : "no ", "{agent} in --data",
                           counts ? " and no --agents" : "")});
  const int32_t sites = counts ? CountSites(flags, team) : 0;
  Owned<proxmesh_graph> graph;
  team.Together([&] {
    graph = counts ? LoadGraph(flags.With("agents", Concat(sites)), file)
                   : LoadGraph(flags, file);
  });
  return graph;
}

void CreateSolver(const Flags& flags, const Owned<proxmesh_graph>& graph,
                  const Team& team, Job& job) {
  const bool across_agents = team.ShareOf(team.rank()).count >= job.threads;
  const auto problem = NewProblem(flags, job.data, job.agents);
  AttachData(job.data, team, problem.get());
  job.solver = Create<proxmesh_solver>(proxmesh_solver_create, problem.get(),
                                       graph.get());
  for (const Entry& option : SolverOptionFlags()) {
    if (!flags.Given(option.name)) continue;
    ThrowIfError(proxmesh_solver_set_option(job.solver.get(), option.name,
                                            flags.Text(option.name).c_str()));
  }
  if (flags.On("peers")) {
    ThrowIfError(
        proxmesh_solver_set_option(job.solver.get(), "method", "peers"));
  }
  ThrowIfError(proxmesh_solver_set_option_int(job.solver.get(), "threads",
                                              across_agents ? job.threads : 1));
}

}  // namespace

Job LoadJob(const Flags& flags, Team& team) {
  Job job;
  job.threads = ChooseThreads(flags);
  const Owned<proxmesh_graph> graph = LoadNetwork(flags, team);
  job.agents = NumAgents(graph);
  team.RequireSame({Concat(job.agents, " agents")});
  Require(job.agents >= team.size(), "each rank needs an agent, but there are ",
          team.size(), " ranks and ", job.agents, " agents; see --agents");
  team.set_num_agents(job.agents);
  team.RequireSame(SharedSettings(flags));

  job.data = LoadData(flags, team, job.threads);
  team.Together([&] { CreateSolver(flags, graph, team, job); });
  return job;
}

}  // namespace proxmesh::internal
