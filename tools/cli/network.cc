#include "tools/cli/network.h"

#include <algorithm>
#include <filesystem>

namespace proxmesh::internal {
namespace {

Owned<proxmesh_graph> ReadGraph(const Flags& flags, const SharedInput& file) {
  Owned<proxmesh_graph> graph;
  file.Read([&](const char* path) {
    graph = Create<proxmesh_graph>(
        proxmesh_linear_read_graph_columns, path,
        flags.Text("graph_columns").c_str(),
        flags.On("directed") ? PROXMESH_DIRECTED : PROXMESH_UNDIRECTED);
  });
  Require(!flags.Given("agents") || flags.Int("agents") == NumAgents(graph),
          "--agents is ", flags.Int("agents"), ", but ", flags.Text("graph"),
          " has ", NumAgents(graph), " agents");
  return graph;
}

bool IsGeneratorName(const std::string& name) {
  proxmesh_graph* graph = nullptr;
  const int32_t status =
      proxmesh_graph_create_named(name.c_str(), 4, 0, &graph);
  proxmesh_graph_destroy(graph);
  return status == PROXMESH_OK;
}

void RequireGeneratorName(const std::string& name) {
  if (IsGeneratorName(name)) return;
  // The library's refusal ends with the names that it knows.
  const std::string refusal = proxmesh_last_error();
  Fail(Status::kArgument, "--graph is '", name,
       "', but must be a file that exists or ",
       refusal.substr(std::min(refusal.rfind("one of "), refusal.size())));
}

Owned<proxmesh_graph> GenerateGraph(const Flags& flags) {
  RequireGeneratorName(flags.Text("graph"));
  Require(!flags.Given("graph_columns"), "--graph_columns needs a graph file");
  const auto agents = static_cast<int32_t>(flags.Int("agents"));
  const auto period = static_cast<int32_t>(flags.Int("period"));
  const int64_t seed = flags.Int("seed");
  auto graph =
      period > 0
          ? Create<proxmesh_graph>(proxmesh_graph_create_random_periodic,
                                   agents, period, seed)
          : Create<proxmesh_graph>(proxmesh_graph_create_named,
                                   flags.Text("graph").c_str(), agents, seed);
  Require(!flags.On("directed") ||
              GetInt(proxmesh_graph_get_int, graph, "directed") != 0,
          "--directed needs a graph file; ", flags.Text("graph"),
          " is undirected");
  return graph;
}

void Validate(const Flags& flags, const Owned<proxmesh_graph>& graph) {
  if (!NamesGraphFile(flags)) {
    return ThrowIfError(proxmesh_graph_validate(graph.get()));
  }
  const int32_t status = proxmesh_graph_validate(graph.get());
  if (status >= 0) return;
  Fail(static_cast<Status>(status), InputName(flags.Text("graph")), ": ",
       proxmesh_last_error());
}

}  // namespace

bool NamesGraphFile(const Flags& flags) {
  const std::string& name = flags.Text("graph");
  if (name == "-" || name.find_first_of("./") != std::string::npos) return true;
  std::error_code error;
  return std::filesystem::exists(name, error) && !IsGeneratorName(name);
}

Owned<proxmesh_graph> LoadGraph(const Flags& flags, const SharedInput& file) {
  auto graph =
      NamesGraphFile(flags) ? ReadGraph(flags, file) : GenerateGraph(flags);
  if (flags.Given("weight_rule")) {
    ThrowIfError(proxmesh_graph_set_weight_rule(
        graph.get(), flags.Text("weight_rule").c_str()));
  }
  // A faulty graph should not wait for the data to be read.
  Validate(flags, graph);
  const double failure = flags.Double("link_failure");
  if (failure == 0) return graph;
  return Create<proxmesh_graph>(proxmesh_graph_create_link_failures,
                                graph.get(), failure, flags.Int("seed"));
}

int32_t NumAgents(const Owned<proxmesh_graph>& graph) {
  return static_cast<int32_t>(GetInt(proxmesh_graph_get_int, graph, "agents"));
}

}  // namespace proxmesh::internal
