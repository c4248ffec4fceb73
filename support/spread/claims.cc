#include "support/spread/claims.h"

#include <algorithm>

namespace proxmesh::internal::spread {

Claims::Claims(Party self, int32_t num_agents)
    : self_(self), claims_(num_agents) {
  claims_[self.agent].party = self;
}

bool Claims::Hear(const Claim& claim) {
  const int32_t agent = claim.party.agent;
  if (agent >= static_cast<int32_t>(claims_.size()) || claim.party == self_) {
    return false;
  }
  Claim& known = claims_[agent];
  if (agent == self_.agent) {
    const bool twin = claim.outbid == self_.start;
    if (!twin && claim.rank() < known.rank() && known.version > 0) return false;
    if (known.contested) return false;
    known.version = std::max(known.version, claim.version);
    Outbid(claim.party.start);
    known.contested = twin;
  } else {
    if (claim.rank() <= known.rank()) return false;
    const bool first = known.party.start == 0 && claim.version == 0;
    known = claim;
    if (first) return false;
    disputed_ = agent;
  }
  if (known.contested) twins_ = agent;
  return true;
}

bool Claims::Outbid(uint32_t rival) {
  Claim& own = claims_[self_.agent];
  if (own.contested) return false;
  if (own.version < INT32_MAX) ++own.version;
  own.outbid = rival;
  disputed_ = self_.agent;
  return true;
}

const Claim* Claims::Pick(uint64_t random) const {
  const Claim& claim = claims_[random % claims_.size()];
  return claim.party.start != 0 ? &claim : nullptr;
}

}  // namespace proxmesh::internal::spread
