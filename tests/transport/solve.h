// One process's part in a small solve, through the C ABI.
#ifndef PROXMESH_TESTS_TRANSPORT_SOLVE_H_
#define PROXMESH_TESTS_TRANSPORT_SOLVE_H_

#include <map>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "tests/transport/processes.h"

namespace proxmesh::test {

struct Scenario {
  // A generator's name, "failures", "callback", "directed_callback", or
  // "deserted", a callback in which the last agent has no links.
  std::string graph = "random_periodic";
  std::map<std::string, std::string> options = {};
  bool curvature = false;
  std::vector<int32_t> agent_process = {};  // Empty for the default.
  int32_t num_agents = 10;
  int64_t dimension = 4;
  double l1_weight = 0.3;

  Scenario With(const std::string& option, const std::string& value) const;
  int32_t HostOf(int32_t agent, int32_t num_processes) const;
};

std::ostream& operator<<(std::ostream& out, const Scenario& scenario);

// Every method on every kind of sequence that suits it.
std::vector<Scenario> AllMethodsAndSequences();
// Every method once.
std::vector<Scenario> AllMethods();

template <typename Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

Owned<proxmesh_graph> MakeGraph(const Scenario& scenario);

class Solve {
 public:
  // Registers the losses of this process's agents alone.
  explicit Solve(const Scenario& scenario, const Process& process = {});

  int32_t Run() const { return proxmesh_solver_run(solver()); }
  int32_t Steps(int count) const;
  void Set(const char* option, const std::string& value) const;
  int64_t Int(const char* result) const;
  std::string Text(const char* result) const;
  // The results that may not depend on the processes, with every bit shown.
  std::string Summary() const;
  std::vector<double> Solution() const;
  std::vector<double> Estimate(int32_t agent) const;

  proxmesh_problem* problem() const { return problem_.get(); }
  proxmesh_solver* solver() const { return solver_.get(); }

  // Each local agent's estimates so far, an iteration after another.
  std::map<int32_t, std::vector<double>> iterates;
  // Follows each call of a loss, and gives its return code.
  std::function<int32_t(int32_t agent, double* gradient)> tamper;
  // Follows each iteration, and gives the callback's return code.
  std::function<int32_t(int64_t iteration)> watch;

 private:
  static int32_t Loss(void* self, int32_t agent, int64_t n, const double* x,
                      double* value, double* gradient);
  static int32_t Curvature(void* self, int32_t agent, int64_t n,
                           const double* x, double* value, double* gradient,
                           double* matrix);
  static int32_t AfterIteration(void* self, proxmesh_solver* solver);

  int64_t dimension_;
  Owned<proxmesh_problem> problem_{nullptr, proxmesh_problem_destroy};
  Owned<proxmesh_solver> solver_{nullptr, proxmesh_solver_destroy};
};

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_TRANSPORT_SOLVE_H_
