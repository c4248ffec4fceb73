// What goes wrong in a simulated network.
#ifndef PROXMESH_SOLVER_PEER_SIMULATOR_FAULTS_H_
#define PROXMESH_SOLVER_PEER_SIMULATOR_FAULTS_H_

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "solver/network/agent_set.h"

namespace proxmesh::internal {

constexpr int64_t kForever = std::numeric_limits<int64_t>::max();
constexpr int32_t kLongestStraggle = 200;

// From tick `begin` to before tick `end`.
struct Outage {
  enum class Kind {
    kCrash,      // The agents are down, and then start afresh.
    kPause,      // They stand still, and their messages wait for them.
    kPartition,  // Nothing passes between the agents and the rest.
    kCut,        // Nothing passes from the agents to the targets.
    kSlow,       // The agents send at this rate.
  };

  bool Holds(int64_t tick) const { return tick >= begin && tick < end; }
  bool Severs(int32_t from, int32_t to) const;

  Kind kind = Kind::kCrash;
  AgentSet agents;
  AgentSet targets;
  int64_t rate = 0;
  int64_t begin = 0;
  int64_t end = kForever;
};

// Reads a script such as "crash 0 from 40 to 90; cut 1-3,7 4".
std::vector<Outage> ParseOutages(const std::string& script, int32_t num_agents);

struct Faults {
  int64_t seed = 0;
  // Each message's chances.
  double loss = 0;
  double duplication = 0;
  double damage = 0;
  // Each copy is late by up to this many ticks, and may be overtaken.
  int32_t delay = 0;
  // With this chance, by up to kLongestStraggle.
  double straggling = 0;
  std::vector<Outage> outages;
  // The bytes that an agent can send in a tick. 0 is any number.
  int64_t rate = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_SIMULATOR_FAULTS_H_
