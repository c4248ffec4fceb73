#include "tests/transport/solve.h"

#include <cmath>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace proxmesh::test {
namespace {

void Must(int32_t status) {
  if (status != PROXMESH_OK) throw std::runtime_error(proxmesh_last_error());
}

double Stiffness(int32_t agent, int64_t j) {
  return 1 + static_cast<double>((agent + 2 * j) % 5) / 4;
}

double Center(int32_t agent, int64_t j) {
  return std::sin(static_cast<double>(3 * agent + j)) +
         static_cast<double>(j % 3) - 1;
}

// A third of the ring's links, and a chord.
int32_t ThirdOfARing(void* num_agents, int64_t round, proxmesh_graph* links) {
  const int32_t m = *static_cast<int32_t*>(num_agents);
  std::vector<int32_t> from = {static_cast<int32_t>(round % m)};
  std::vector<int32_t> to = {static_cast<int32_t>((round + 4) % m)};
  for (auto i = static_cast<int32_t>(round % 3); i < m; i += 3) {
    from.push_back(i);
    to.push_back((i + 1) % m);
  }
  return proxmesh_graph_add_round(links, static_cast<int64_t>(from.size()),
                                  from.data(), to.data(), nullptr);
}

int32_t PathWithoutTheLast(void* num_agents, int64_t /*round*/,
                           proxmesh_graph* links) {
  std::vector<int32_t> agents(*static_cast<int32_t*>(num_agents) - 1);
  std::iota(agents.begin(), agents.end(), 0);
  return proxmesh_graph_add_round(links,
                                  static_cast<int64_t>(agents.size()) - 1,
                                  agents.data(), agents.data() + 1, nullptr);
}

}  // namespace

Scenario Scenario::With(const std::string& option,
                        const std::string& value) const {
  Scenario changed = *this;
  changed.options[option] = value;
  return changed;
}

int32_t Scenario::HostOf(int32_t agent, int32_t num_processes) const {
  if (!agent_process.empty()) return agent_process[agent];
  int32_t process = 0;
  while (agent >= num_agents * (process + 1) / num_processes) ++process;
  return process;
}

std::ostream& operator<<(std::ostream& out, const Scenario& scenario) {
  out << scenario.graph << (scenario.curvature ? " curvature" : "");
  for (const auto& [name, value] : scenario.options) {
    out << " " << name << "=" << value;
  }
  return out;
}

std::vector<Scenario> AllMethodsAndSequences() {
  std::vector<Scenario> all;
  for (const std::string graph :
       {"random_periodic", "random_matchings", "failures", "callback",
        "exponential", "directed_callback"}) {
    const Scenario base = {graph, {{"check_interval", "5"}}};
    all.push_back(base.With("method", "next"));
    all.push_back(base.With("method", "newton"));
    all.push_back(base.With("method", "newton"));
    all.back().curvature = true;
    if (graph == "exponential" || graph == "directed_callback") continue;
    const Scenario dpg = base.With("method", "dpg").With("mixing", "rounds");
    all.push_back(dpg);
    all.push_back(
        dpg.With("consensus_schedule", "log")
            .With("consensus_factor", graph == "random_periodic" ? "0" : "4"));
    all.push_back(
        dpg.With("consensus_schedule", "fixed").With("consensus_rounds", "3"));
    all.push_back(base.With("method", "prox-dgd"));
  }
  return all;
}

std::vector<Scenario> AllMethods() {
  std::vector<Scenario> all;
  for (const char* method : {"newton", "next", "dpg", "prox-dgd"}) {
    all.push_back(Scenario()
                      .With("method", method)
                      .With("mixing", "rounds")
                      .With("check_interval", "5"));
  }
  return all;
}

Owned<proxmesh_graph> MakeGraph(const Scenario& scenario) {
  const int32_t m = scenario.num_agents;
  const std::string& name = scenario.graph;
  proxmesh_graph* graph = nullptr;
  if (name == "failures") {
    Scenario base = scenario;
    base.graph = "grid";
    Must(proxmesh_graph_create_link_failures(MakeGraph(base).get(), 0.3, 5,
                                             &graph));
  } else if (name == "callback" || name == "directed_callback") {
    Must(proxmesh_graph_create_callback(
        m, name == "callback" ? PROXMESH_UNDIRECTED : PROXMESH_DIRECTED,
        ThirdOfARing, new int32_t(m),
        [](void* data) { delete static_cast<int32_t*>(data); }, &graph));
    Must(proxmesh_graph_declare_connectivity(graph, 3 * m));
  } else if (name == "deserted") {
    Must(proxmesh_graph_create_callback(
        m, PROXMESH_UNDIRECTED, PathWithoutTheLast, new int32_t(m),
        [](void* data) { delete static_cast<int32_t*>(data); }, &graph));
  } else {
    Must(proxmesh_graph_create_named(name.c_str(), m, 5, &graph));
  }
  return {graph, proxmesh_graph_destroy};
}

Solve::Solve(const Scenario& scenario, const Process& process)
    : dimension_(scenario.dimension) {
  proxmesh_problem* problem = nullptr;
  Must(proxmesh_problem_create(dimension_, scenario.num_agents, &problem));
  problem_.reset(problem);
  Must(proxmesh_problem_set_l1(problem, 0, dimension_, scenario.l1_weight,
                               nullptr));
  for (int32_t agent = 0; agent < scenario.num_agents; ++agent) {
    if (process.attach &&
        scenario.HostOf(agent, process.count) != process.index) {
      continue;
    }
    iterates[agent] = {};
    Must(proxmesh_problem_set_loss(problem, agent, Loss, PROXMESH_WITH_VALUE,
                                   this, nullptr));
    if (!scenario.curvature) continue;
    Must(proxmesh_problem_set_curvature(problem, agent, Curvature, this,
                                        nullptr));
  }
  proxmesh_solver* solver = nullptr;
  Must(proxmesh_solver_create(problem, MakeGraph(scenario).get(), &solver));
  solver_.reset(solver);
  Set("timeout_seconds", "60");
  for (const auto& [name, value] : scenario.options) Set(name.c_str(), value);
  Must(proxmesh_solver_set_iteration_callback(solver, AfterIteration, this,
                                              nullptr));
  const std::vector<int32_t>& map = scenario.agent_process;
  if (process.attach) {
    Must(process.attach(solver, map.empty() ? nullptr : map.data()));
  }
}

int32_t Solve::Steps(int count) const {
  int32_t status = PROXMESH_RUNNING;
  while (count-- > 0 && status == PROXMESH_RUNNING) {
    status = proxmesh_solver_step(solver());
  }
  return status;
}

void Solve::Set(const char* option, const std::string& value) const {
  Must(proxmesh_solver_set_option(solver(), option, value.c_str()));
}

int64_t Solve::Int(const char* result) const {
  int64_t value = 0;
  Must(proxmesh_solver_get_int(solver(), result, &value));
  return value;
}

std::string Solve::Text(const char* result) const {
  const char* value = nullptr;
  Must(proxmesh_solver_get_string(solver(), result, &value));
  return value;
}

std::string Solve::Summary() const {
  std::ostringstream out;
  out << Text("status") << " by " << Text("method");
  for (const char* name : {"iterations", "gradient_evaluations", "rounds",
                           "monitor_rounds", "bytes_sent"}) {
    out << ", " << name << " " << Int(name);
  }
  for (const char* name : {"objective", "stationarity", "disagreement"}) {
    double value = 0;
    Must(proxmesh_solver_get_double(solver(), name, &value));
    out << ", " << name << " " << std::hexfloat << value;
  }
  for (const double entry : Solution()) out << " " << entry;
  return out.str();
}

std::vector<double> Solve::Solution() const {
  std::vector<double> x(dimension_);
  Must(proxmesh_solver_get_solution(solver(), dimension_, x.data()));
  return x;
}

std::vector<double> Solve::Estimate(int32_t agent) const {
  std::vector<double> x(dimension_);
  Must(proxmesh_solver_get_estimate(solver(), agent, dimension_, x.data()));
  return x;
}

// A quadratic of the agent's own, plus sqrt(1 + (x_0 - x_1)^2).
int32_t Solve::Loss(void* self, int32_t agent, int64_t n, const double* x,
                    double* value, double* gradient) {
  const double root = std::sqrt(1 + (x[0] - x[1]) * (x[0] - x[1]));
  double sum = root;
  for (int64_t j = 0; j < n; ++j) {
    const double error = x[j] - Center(agent, j);
    sum += Stiffness(agent, j) * error * error / 2;
    if (gradient != nullptr) gradient[j] = Stiffness(agent, j) * error;
  }
  if (value != nullptr) *value = sum;
  if (gradient == nullptr) return PROXMESH_CALLBACK_OK;
  gradient[0] += (x[0] - x[1]) / root;
  gradient[1] -= (x[0] - x[1]) / root;
  const auto& tamper = static_cast<Solve*>(self)->tamper;
  return tamper ? tamper(agent, gradient) : PROXMESH_CALLBACK_OK;
}

int32_t Solve::Curvature(void* self, int32_t agent, int64_t n, const double* x,
                         double* value, double* gradient, double* matrix) {
  for (int64_t j = 0; j < n; ++j) matrix[j * n + j] = Stiffness(agent, j);
  const double bend = std::pow(1 + (x[0] - x[1]) * (x[0] - x[1]), -1.5);
  matrix[0] += bend;
  matrix[1] -= bend;
  matrix[n + 1] += bend;
  return Loss(self, agent, n, x, value, gradient);
}

int32_t Solve::AfterIteration(void* self, proxmesh_solver* /*solver*/) {
  Solve& solve = *static_cast<Solve*>(self);
  for (auto& [agent, trail] : solve.iterates) {
    const std::vector<double> x = solve.Estimate(agent);
    trail.insert(trail.end(), x.begin(), x.end());
  }
  return solve.watch ? solve.watch(solve.Int("iterations"))
                     : PROXMESH_CALLBACK_OK;
}

}  // namespace proxmesh::test
