// What a peer knows before it has heard anyone.
#ifndef PROXMESH_SOLVER_PEER_CONFIG_H_
#define PROXMESH_SOLVER_PEER_CONFIG_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "solver/base/facts.h"
#include "solver/base/options.h"
#include "solver/base/vectors.h"
#include "solver/minimizer/plan.h"
#include "solver/problem/problem.h"
#include "solver/problem/unknowns.h"

namespace proxmesh::internal {

// Bounds on the facts, in bytes, so that they fit a message.
constexpr size_t kLongestFact = 256;
constexpr size_t kLongestFacts = 1 << 16;

// Text of at most `longest` bytes that differs wherever the whole does.
std::string Abridged(const std::string& value, size_t longest = kLongestFact);

// What the peers of a job have in common. Those in one process may share it.
struct Team {
  // It adds the problem's facts to those given.
  Team(int64_t dimension, int32_t num_agents, const Regularizer& regularizer,
       Settings settings, double silence_seconds, const std::string& job = "",
       Facts facts = {});
  // For a peer whose loss has sparse curvature.
  void FindUnknowns() { unknowns.emplace(dimension, regularizer, manifolds); }

  int64_t dimension;
  int32_t num_agents;
  Regularizer regularizer;
  Manifolds manifolds;
  std::optional<Unknowns> unknowns;
  Settings settings;
  // After this long, a majority goes on without an agent. 0 is never.
  double silence_seconds;
  uint64_t job;
  // All that must be equal between peers.
  Facts facts;
  std::shared_ptr<const std::string> serialized_facts;
  uint64_t facts_hash;
};

struct PeerConfig {
  // It stands for the agent's term of the objective, and is never 0.
  uint64_t Fingerprint() const;
  Offer offer() const;

  std::shared_ptr<const Team> team;
  int32_t agent = 0;
  uint64_t incarnation = 0;  // Random, and new at each start.
  std::shared_ptr<const Loss> loss;
  double weight = 1;
  std::string data_id;  // Empty if the host has none.
  Vector start;
  PrivatePart private_part;

  double heartbeat_seconds = 1;
  double timeout_seconds = kInfinity;
  double linger_seconds = kInfinity;
  bool one_way_links = true;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_CONFIG_H_
