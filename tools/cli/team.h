// The processes of one solve: this one alone, or the ranks of an MPI job.
#ifndef PROXMESH_TOOLS_CLI_TEAM_H_
#define PROXMESH_TOOLS_CLI_TEAM_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "proxmesh/proxmesh.h"
#include "support/lines.h"
#include "tools/cli/errors.h"

namespace proxmesh::internal::cli {

struct AgentShare {
  int32_t first;
  int32_t count;
};

// Every rank makes the same calls, in the same order.
class Team {
 public:
  static constexpr double kForever = std::numeric_limits<double>::infinity();

  virtual ~Team() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  // The leader alone writes results.
  bool is_leader() const { return rank() == 0; }

  // Each rank's text. This and the next wait however long the others take.
  virtual TextList Gather(const std::string& text) { return {text}; }
  virtual std::string FromLeader(std::string bytes) { return bytes; }
  virtual void Attach(proxmesh_solver* /*solver*/) {}
  // Returns the exit status of the whole job: the leader's.
  virtual int Leave(int exit_status) { return exit_status; }

  // Runs a step of the set-up, waits for the others however long they take, and
  // throws on every rank if it threw on any.
  void Together(const std::function<void()>& step);
  // The first failure of any rank, named by its rank unless all share it. If a
  // rank stays away for so many seconds, the team is broken, and only Leave may
  // follow.
  std::optional<Error> FirstFailure(const std::optional<Error>& own,
                                    double patience);
  // Throws on every rank unless all give the same lines, and names the first
  // line that differs.
  void RequireSame(const TextList& lines);

  void set_num_agents(int32_t num_agents) { num_agents_ = num_agents; }
  int32_t num_agents() const { return num_agents_; }
  AgentShare ShareOf(int rank) const;
  bool broken() const { return broken_; }
  // For messages.
  std::string Describe(int rank) const;

 private:
  // Whether all ranks came in time.
  virtual bool Meet(double /*patience*/) { return true; }

  int32_t num_agents_ = 0;
  bool broken_ = false;
};

// Starts MPI, or throws if there is none. It may start the program anew, with
// these arguments of solve's, so nothing may have been read or written yet.
std::unique_ptr<Team> JoinMpiTeam(const TextList& arguments);

// Whether a launcher such as mpirun started several copies of this program.
bool LaunchedAsOneOfMany();

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_TEAM_H_
