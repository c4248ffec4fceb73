// The clock of rounds, and the traffic in each. A method sees no difference
// between one process and many.
#ifndef PROXMESH_SOLVER_NETWORK_NETWORK_H_
#define PROXMESH_SOLVER_NETWORK_NETWORK_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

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
  // On a sequence that is not known ahead, a rider may wait for an agent that
  // has left. Every process then calls the watch now and again, in the same
  // round, and it must tell them all alike whether to stop waiting.
  void set_watch(std::function<bool()> watch) { watch_ = std::move(watch); }
  // Lets Mix apply whole periods as a product.
  void CacheProduct();

  // values <- A(t) values, for `rounds` rounds.
  void Mix(Matrix& values, int64_t rounds = 1);
  // Spends rounds on the rider alone. Returns false if it is not done, because
  // the watch has called it off or the rounds have run out.
  bool Carry(Rider& rider, Purpose purpose,
             int64_t most_rounds = std::numeric_limits<int64_t>::max());
  // Idles until monitoring has taken whole periods, so that it shifts no graph.
  void CompleteMonitoringPeriod();

 private:
  // Returns false if the watch calls the rider off.
  bool RunRound(Matrix* values, Rider* rider, int64_t& counter);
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
  std::function<bool()> watch_;
  int64_t quiet_rounds_ = 0;  // In a row, in which a rider has sent nothing.
  const Round no_round_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_NETWORK_NETWORK_H_
