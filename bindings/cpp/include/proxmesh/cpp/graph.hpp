#ifndef PROXMESH_CPP_GRAPH_HPP_
#define PROXMESH_CPP_GRAPH_HPP_

#include <string>
#include <utility>
#include <vector>

#include "proxmesh/cpp/handle.hpp"

namespace proxmesh {

enum class Direction : int32_t {
  kUndirected = PROXMESH_UNDIRECTED,
  kDirected = PROXMESH_DIRECTED,
};

struct Link {
  int32_t from;
  int32_t to;
};

struct Round {
  std::vector<Link> links;
  // What each link's `to` gives to the vector of its `from`. If empty, the
  // graph's rule sets them.
  std::vector<double> weights = {};
};

// The sequence of networks over which the agents talk.
class Graph {
 public:
  // A periodic sequence with no rounds yet.
  explicit Graph(int32_t num_agents,
                 Direction direction = Direction::kUndirected)
      : Graph(Create(proxmesh_graph_create, num_agents,
                     static_cast<int32_t>(direction))) {}
  // Takes over a handle.
  explicit Graph(proxmesh_graph* handle)
      : handle_(handle, proxmesh_graph_destroy) {}

  static Graph Named(const std::string& name, int32_t num_agents,
                     int64_t seed = 0) {
    return Create(proxmesh_graph_create_named, name.c_str(), num_agents, seed);
  }

  static Graph Grid(int32_t rows, int32_t columns) {
    return Create(proxmesh_graph_create_grid, rows, columns);
  }

  static Graph RandomPeriodic(int32_t num_agents, int32_t period,
                              int64_t seed = 0) {
    return Create(proxmesh_graph_create_random_periodic, num_agents, period,
                  seed);
  }

  static Graph LinkFailures(const Graph& base, double probability,
                            int64_t seed = 0) {
    return Create(proxmesh_graph_create_link_failures, base.handle(),
                  probability, seed);
  }

  // describe(round) returns a Round.
  template <typename Describe>
  static Graph FromCallback(int32_t num_agents, Describe describe,
                            Direction direction = Direction::kUndirected) {
    const proxmesh_round_fn call = [](void* data, int64_t index,
                                      proxmesh_graph* links) {
      return detail::Protect([&] {
        const Round round = detail::As<Describe>(data)(index);
        AddRoundTo(links, round.links, round.weights);
      });
    };
    return Create(proxmesh_graph_create_callback, num_agents,
                  static_cast<int32_t>(direction), call,
                  new Describe(std::move(describe)), detail::Delete<Describe>);
  }

  proxmesh_graph* handle() const { return handle_.get(); }

  int32_t num_agents() const { return static_cast<int32_t>(GetInt("agents")); }

  void AddRound(Span<const Link> links, Span<const double> weights = {}) {
    AddRoundTo(handle(), links, weights);
  }

  void SetWeightRule(const std::string& rule) {
    Check(proxmesh_graph_set_weight_rule(handle(), rule.c_str()));
  }

  void DeclareConnectivity(int64_t rounds) {
    Check(proxmesh_graph_declare_connectivity(handle(), rounds));
  }

  void Validate() const { detail::Call(proxmesh_graph_validate, handle()); }

  // For the solver's report, and for errors about the graph.
  void SetSource(const std::string& source,
                 const std::vector<std::string>& labels = {}) {
    std::string lines;
    for (const std::string& label : labels) lines += label + "\n";
    detail::Call(proxmesh_graph_set_source, handle(), source.c_str(),
                 lines.c_str());
  }

  std::string Source() const {
    const char* source = nullptr;
    detail::Get<const char*>(proxmesh_graph_get_source, handle(), &source);
    return source;
  }

  std::vector<std::string> Labels() const {
    const char* source = nullptr;
    const std::string lines =
        detail::Get<const char*>(proxmesh_graph_get_source, handle(), &source);
    std::vector<std::string> labels;
    for (size_t at = 0; at < lines.size(); at += labels.back().size() + 1) {
      labels.push_back(lines.substr(at, lines.find('\n', at) - at));
    }
    return labels;
  }

  int64_t GetInt(const std::string& name) const {
    return detail::Get<int64_t>(proxmesh_graph_get_int, handle(), name.c_str());
  }

  double GetDouble(const std::string& name) const {
    return detail::Get<double>(proxmesh_graph_get_double, handle(),
                               name.c_str());
  }

  // An undirected link is listed in both directions.
  Round GetRound(int64_t index) const {
    int64_t count = 0;
    detail::Call(proxmesh_graph_get_round, handle(), index, 0, &count, nullptr,
                 nullptr, nullptr);
    std::vector<int32_t> from(count);
    std::vector<int32_t> to(count);
    Round round = {{}, std::vector<double>(count)};
    detail::Call(proxmesh_graph_get_round, handle(), index, count, &count,
                 from.data(), to.data(), round.weights.data());
    for (size_t k = 0; k < from.size(); ++k) {
      round.links.push_back({from[k], to[k]});
    }
    return round;
  }

 private:
  template <typename Function, typename... Arguments>
  static Graph Create(Function function, Arguments... arguments) {
    return Graph(detail::Get<proxmesh_graph*>(function, arguments...));
  }

  static void AddRoundTo(proxmesh_graph* graph, Span<const Link> links,
                         Span<const double> weights) {
    std::vector<int32_t> from;
    std::vector<int32_t> to;
    for (const Link& link : links) {
      from.push_back(link.from);
      to.push_back(link.to);
    }
    Check(proxmesh_graph_add_round(
        graph, links.size(), from.data(), to.data(),
        detail::SizedOrNull("weights", weights, links.size())));
  }

  detail::Handle<proxmesh_graph> handle_;
};

}  // namespace proxmesh

#endif  // PROXMESH_CPP_GRAPH_HPP_
