#include "tools/cli/data.h"

#include "tools/cli/input.h"
#include "tools/cli/sites.h"

namespace proxmesh::internal {
namespace {

std::vector<std::string> DataFacts(const LinearModel& model) {
  return {
      Concat("data of ", IntFact(model, "rows"), " rows"),
      Concat("data of ", IntFact(model, "features"), " features"),
      Concat("data with the fingerprint ", TextFact(model, "fingerprint"),
             " (for sites with files of their own, put {agent} in --data)")};
}

Data LoadOneFile(const Flags& flags, Team& team, int threads) {
  Data data;
  const SharedInput file(flags.Text("data"), team);
  team.Together([&] {
    const LinearModel& model =
        data.models.emplace_back(NewTrainingModel(flags, threads));
    if (team.size() > 1) {
      const AgentShare share = team.ShareOf(team.rank());
      ThrowIfError(proxmesh_linear_keep_agents(model.get(), team.num_agents(),
                                               share.first, share.count));
    }
    file.Read([&](const char* path) {
      ThrowIfDataError(proxmesh_linear_read(model.get(), path));
    });
    data.rows = IntFact(model, "rows");
    data.dropped_rows = IntFact(model, "dropped_rows");
    data.filled_values = IntFact(model, "filled_values");
    data.warnings = WarningsOf(model, flags.Text("data"));
  });
  if (team.size() > 1) team.RequireSame(DataFacts(data.training()));
  return data;
}

}  // namespace

LinearModel NewTrainingModel(const Flags& flags, int threads) {
  LinearModel model = NewModel(flags, threads);
  SetLinearOption(model, "keep_rows", "0");
  if (flags.Given("columns")) {
    SetFromFile(proxmesh_linear_set_columns, model, flags.Text("columns"));
  }
  return model;
}

Data LoadData(const Flags& flags, Team& team, int threads) {
  Data data = NamesSites(flags) ? LoadSites(flags, team, threads)
                                : LoadOneFile(flags, team, threads);
  // Each rank reads --columns for itself.
  if (team.size() > 1) {
    team.RequireSame({TextFact(data.training(), "signature")});
  }
  team.Together([&] {
    if (team.is_leader()) LoadTestRows(flags, threads, data);
  });
  return data;
}

void LoadTestRows(const Flags& flags, int threads, Data& data) {
  if (!flags.Given("test")) return;
  data.test = NewModel(flags, threads);
  ThrowIfDataError(proxmesh_linear_read_test(
      data.test.get(), flags.Text("test").c_str(), data.training().get()));
}

Owned<proxmesh_problem> NewProblem(const Flags& flags, const Data& data,
                                   int32_t agents) {
  auto problem = Create<proxmesh_problem>(
      proxmesh_problem_create, IntFact(data.training(), "dimension"), agents);
  // The intercept comes after the features, outside this block.
  const int64_t features = IntFact(data.training(), "features");
  if (flags.Double("l1") > 0 && features > 0) {
    ThrowIfError(proxmesh_problem_set_l1(problem.get(), 0, features,
                                         flags.Double("l1"), nullptr));
  }
  return problem;
}

void AttachData(const Data& data, const Team& team, proxmesh_problem* problem) {
  if (!data.are_sites) {
    return ThrowIfError(proxmesh_linear_attach(data.training().get(), problem));
  }
  int32_t agent = team.ShareOf(team.rank()).first;
  for (const LinearModel& site : data.models) {
    ThrowIfError(
        proxmesh_linear_attach_agent(site.get(), problem, agent++, data.rows));
  }
}

}  // namespace proxmesh::internal
