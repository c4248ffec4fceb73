// Exact maxima and sums over all agents, and the broadcast of the root's reply.
// Partial results hop along live links, so one takes several rounds:
//
//   fill relay.contribution(i) for each local agent i;
//   relay.StartGather(num_maxima, num_sums);
//   network.Carry(relay, purpose);
//   if (relay.at_root()) turn relay.total() into relay.message();
//   relay.StartBroadcast(size);
//   network.Carry(relay, purpose);
#ifndef PROXMESH_SOLVER_NETWORK_RELAY_H_
#define PROXMESH_SOLVER_NETWORK_RELAY_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "solver/base/archive.h"
#include "solver/network/block_gather.h"
#include "solver/network/network.h"
#include "solver/network/router.h"

namespace proxmesh::internal {

class Relay : public Rider {
 public:
  // The sizes are the largest that will be gathered and broadcast.
  Relay(Network& network, int64_t gather_size, int64_t message_size);

  bool at_root() const { return placement_.IsLocal(kRootAgent); }
  // The maxima come first, then the sums.
  double* contribution(int32_t local) {
    return Buffer(placement_.local_agents()[local]);
  }
  const double* total() { return Buffer(kRootAgent); }
  // One copy serves all the agents of a process.
  double* message() { return message_.data(); }

  // Merges what follows the maxima, where plain sums will not do.
  using Merger = BlockGather::Merger;
  void set_merger(Merger merger) { merger_ = std::move(merger); }

  // Every gather takes this along, until it is set to null.
  void set_collection(Collection* collection) { collection_ = collection; }

  void StartGather(int64_t num_maxima, int64_t num_sums);
  void StartBroadcast(int64_t size);
  // The rounds of a gather from that round on and of the broadcast after it,
  // or of a broadcast alone. The sequence is known ahead and the relay idle.
  int64_t RoundsAhead(int64_t first_round, bool with_gather);

  bool active() const override { return phase_ != Phase::kIdle; }
  bool broadcasting() const { return phase_ == Phase::kBroadcast; }
  int64_t Post(const Round& round) override;
  void Deliver() override;
  void Visit(Archive& archive);

 private:
  enum class Phase { kIdle, kGather, kBroadcast };

  double* Buffer(int32_t agent) {
    return buffers_.col(blocks_ ? agent : placement_.LocalIndex(agent)).data();
  }
  bool by_blocks() const { return blocks_ && phase_ == Phase::kGather; }
  void Start(Phase phase, int64_t size);
  void FindRoute();
  int64_t PassLists(const Hop& hop);
  void Merge(const double* from, double* into) const;
  void FinishIfDone();
  void VisitFoundRoute(Archive& archive);

  Network& network_;
  Mailbox& mailbox_;
  const Placement& placement_;
  Matrix buffers_;
  Vector message_;
  Merger merger_;
  Collection* collection_ = nullptr;
  // The agents whose lists an agent holds form a ring through it.
  std::vector<int32_t> next_held_;

  // A sequence that is known ahead has a router. Any other gathers by blocks,
  // and finds the broadcast's route as the rounds come.
  std::optional<Router> router_;
  std::optional<BlockGather> blocks_;
  std::optional<Frontier> frontier_;
  Route found_route_;

  Phase phase_ = Phase::kIdle;
  int64_t size_ = 0;
  int64_t num_maxima_ = 0;
  int64_t first_round_ = 0;
  const Route* route_ = nullptr;
  // This round's hops are those from next_hop_ to before end_hop_.
  size_t next_hop_ = 0;
  size_t end_hop_ = 0;
  std::vector<Mailbox::Ticket> tickets_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_RELAY_H_
