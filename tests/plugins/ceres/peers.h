// Peers in one thread, on simulated time.
#ifndef PROXMESH_TESTS_PLUGINS_CERES_PEERS_H_
#define PROXMESH_TESTS_PLUGINS_CERES_PEERS_H_

#include <functional>
#include <random>
#include <vector>

#include "proxmesh/proxmesh.hpp"

namespace proxmesh::test {

// Everyone is in range, and each copy of a message may be lost. Returns how
// each peer ended. `meddle` runs before each tick.
inline std::vector<Status> RunPeers(const std::vector<Peer*>& peers,
                                    double loss,
                                    const std::function<void()>& meddle = {}) {
  constexpr double kTick = 0.05;
  std::mt19937 random(1);
  std::bernoulli_distribution lost(loss);
  const auto count = static_cast<int32_t>(peers.size());
  std::vector<Status> endings(count, Status::kRunning);
  for (int tick = 0; tick < 100'000; ++tick) {
    if (meddle) meddle();
    bool running = false;
    for (int32_t from = 0; from < count; ++from) {
      endings[from] = peers[from]->Poll(tick * kTick);
      running = running || endings[from] == Status::kRunning;
      while (const auto message = peers[from]->TakeMessage()) {
        for (int32_t to = 0; to < count; ++to) {
          const bool meant =
              message->recipient == kAnyAgent || message->recipient == to;
          if (to == from || !meant || lost(random)) continue;
          peers[to]->Receive(message->bytes, tick * kTick);
        }
      }
      if (peers[from]->evaluation_due()) peers[from]->Evaluate();
    }
    if (!running) break;
  }
  return endings;
}

inline std::vector<Peer*> AddressesOf(std::vector<Peer>& peers) {
  std::vector<Peer*> addresses;
  addresses.reserve(peers.size());
  for (Peer& peer : peers) addresses.push_back(&peer);
  return addresses;
}

}  // namespace proxmesh::test

#endif  // PROXMESH_TESTS_PLUGINS_CERES_PEERS_H_
