// Finds twins: two agents that run at once under one number. Statuses pass on
// the highest claim to each number, and an agent outbids any other's claim to
// its own. After a restart that ends the matter. But whoever is outbid by one
// that has heard of it has a twin, since no earlier run can have.
#ifndef PROXMESH_SUPPORT_SPREAD_CLAIMS_H_
#define PROXMESH_SUPPORT_SPREAD_CLAIMS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "support/spread/message.h"

namespace proxmesh::internal::spread {

class Claims {
 public:
  Claims(Party self, int32_t num_agents);

  // Each returns whether there is a dispute that the others must hear of.
  bool Hear(const Claim& claim);
  bool Outbid(uint32_t rival);

  // The latest that was disputed, or null.
  const Claim* disputed() const {
    return disputed_ ? &claims_[*disputed_] : nullptr;
  }
  // That of any agent, picked by a random number, or null if it is not known.
  const Claim* Pick(uint64_t random) const;
  // The number of two that have heard of each other.
  std::optional<int32_t> twins() const { return twins_; }

 private:
  Party self_;
  std::vector<Claim> claims_;  // By agent.
  std::optional<int32_t> disputed_;
  std::optional<int32_t> twins_;
};

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_CLAIMS_H_
