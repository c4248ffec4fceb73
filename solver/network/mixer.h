// One round of gossip: each agent's vector becomes the weighted sum of its own
// and its neighbors'.
#ifndef PROXMESH_SOLVER_NETWORK_MIXER_H_
#define PROXMESH_SOLVER_NETWORK_MIXER_H_

#include <cstdint>
#include <vector>

#include "solver/base/vectors.h"
#include "solver/graph/round.h"
#include "solver/network/mailbox.h"
#include "support/repeated_loop.h"

namespace proxmesh::internal {

class Mixer {
 public:
  explicit Mixer(Mailbox& mailbox);

  void set_threads(int32_t threads) { loop_.set_threads(threads); }

  // Lists the vectors that cross to and from other processes.
  void Post(const Round& round, const Matrix& values);
  // After the mailbox is flushed. `mixed` has the shape of `values`.
  void Combine(const Round& round, const Matrix& values, Matrix& mixed);

 private:
  Mailbox& mailbox_;
  RepeatedLoop loop_;
  std::vector<int32_t> last_sent_;  // By process, to send a vector once.
  std::vector<int32_t> remote_senders_;
  std::vector<Mailbox::Ticket> tickets_;  // By agent.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_MIXER_H_
