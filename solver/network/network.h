// The clock of rounds, and the traffic in each. A method sees no difference
// between one process and many.
#ifndef PROXMESH_SOLVER_NETWORK_NETWORK_H_
#define PROXMESH_SOLVER_NETWORK_NETWORK_H_

#include <cstdint>
#include <optional>

#include "solver/base/counters.h"
#include "solver/graph/sequence.h"
#include "solver/network/cached_product.h"
#include "solver/network/mailbox.h"
#include "solver/network/mixer.h"

namespace proxmesh::internal {

// Messages that take several rounds, and can share them with gossip.
class Rider {
 public:
  virtual ~Rider() = default;

  virtual bool active() const = 0;
  // Lists this round's messages, and returns how many numbers all agents send.
  virtual int64_t Post(const Round& round) = 0;
  // After the exchange, with the clock at the next round.
  virtual void Deliver() = 0;
};

class Network {
 public:
  enum class Purpose { kMethod, kMonitoring };

  Network(Sequence& sequence, Mailbox& mailbox, Counters& counters);

  Sequence& sequence() { return sequence_; }
  Mailbox& mailbox() { return mailbox_; }
  const Placement& placement() const { return mailbox_.placement(); }
  int64_t clock() const { return counters_.rounds + counters_.monitor_rounds; }

  void set_threads(int32_t threads) { mixer_.set_threads(threads); }
  // The rider that Mix carries, if any.
  void set_rider(Rider* rider) { rider_ = rider; }
  // Lets Mix apply whole periods as a product.
  void CacheProduct();

  // values <- A(t) values, for `rounds` rounds.
  void Mix(Matrix& values, int64_t rounds = 1);
  // Spends rounds on the rider alone, until it is done.
  void Carry(Rider& rider, Purpose purpose);
  // Idles until monitoring has taken whole periods, so that it shifts no graph.
  void CompleteMonitoringPeriod();

 private:
  void RunRound(Matrix* values, Rider* rider, int64_t& counter);
  void MixPeriods(Matrix& values, int64_t periods);
  void CountSent(int64_t numbers);

  Sequence& sequence_;
  Mailbox& mailbox_;
  Counters& counters_;
  Mixer mixer_;
  Matrix scratch_;
  std::optional<CachedProduct> product_;
  int64_t links_per_period_ = 0;
  Rider* rider_ = nullptr;
  const Round no_round_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_NETWORK_H_
