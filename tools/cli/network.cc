#include "tools/cli/network.h"

#include <algorithm>
#include <filesystem>

namespace proxmesh::internal::cli {
namespace {

Graph ReadGraphFile(const Flags& flags, const SharedInput& file) {
  std::optional<Graph> graph;
  file.Read([&](const char* path) {
    graph = ReadGraph(
        path,
        flags.On("directed") ? Direction::kDirected : Direction::kUndirected,
        flags.Text("graph_columns"));
  });
  Require(!flags.Given("agents") || flags.Int("agents") == graph->num_agents(),
          "--agents is ", flags.Int("agents"), ", but ", flags.Text("graph"),
          " has ", graph->num_agents(), " agents");
  return std::move(*graph);
}

bool IsGeneratorName(const std::string& name) {
  return !FailureOf([&] { Graph::Named(name, 4); });
}

void RequireGeneratorName(const std::string& name) {
  if (IsGeneratorName(name)) return;
  // The library's refusal ends with the names that it knows.
  const std::string refusal = proxmesh_last_error();
  Fail(Status::kArgument, "--graph is '", name,
       "', but must be a file that exists or ",
       refusal.substr(std::min(refusal.rfind("one of "), refusal.size())));
}

Graph GenerateGraph(const Flags& flags) {
  RequireGeneratorName(flags.Text("graph"));
  Require(!flags.Given("graph_columns"), "--graph_columns needs a graph file");
  const auto agents = static_cast<int32_t>(flags.Int("agents"));
  const auto period = static_cast<int32_t>(flags.Int("period"));
  const int64_t seed = flags.Int("seed");
  Graph graph = period > 0 ? Graph::RandomPeriodic(agents, period, seed)
                           : Graph::Named(flags.Text("graph"), agents, seed);
  Require(!flags.On("directed") || graph.GetInt("directed") != 0,
          "--directed needs a graph file; ", flags.Text("graph"),
          " is undirected");
  return graph;
}

void Validate(const Flags& flags, const Graph& graph) {
  if (!NamesGraphFile(flags)) return graph.Validate();
  NamingFile(flags.Text("graph"), [&] { graph.Validate(); });
}

}  // namespace

bool NamesGraphFile(const Flags& flags) {
  const std::string& name = flags.Text("graph");
  if (name == "-" || name.find_first_of("./") != std::string::npos) return true;
  std::error_code error;
  return std::filesystem::exists(name, error) && !IsGeneratorName(name);
}

Graph LoadGraph(const Flags& flags, const SharedInput& file) {
  Graph graph =
      NamesGraphFile(flags) ? ReadGraphFile(flags, file) : GenerateGraph(flags);
  if (flags.Given("weight_rule"))
    graph.SetWeightRule(flags.Text("weight_rule"));
  // A faulty graph should not wait for the data to be read.
  Validate(flags, graph);
  const double failure = flags.Double("link_failure");
  if (failure == 0) return graph;
  return Graph::LinkFailures(graph, failure, flags.Int("seed"));
}

}  // namespace proxmesh::internal::cli
