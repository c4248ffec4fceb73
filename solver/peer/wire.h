// Messages as bytes: little-endian fields, each list after its length, and a
// checksum at the end.
#ifndef PROXMESH_SOLVER_PEER_WIRE_H_
#define PROXMESH_SOLVER_PEER_WIRE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "solver/peer/config.h"
#include "solver/peer/message.h"

namespace proxmesh::internal {

class Wire {
 public:
  explicit Wire(const PeerConfig& config);

  void Encode(const Message& message, std::string& bytes) const;
  int64_t SizeOf(const Message& message) const;
  // Nothing if the bytes are damaged, or do not fit this team's problem. Of
  // another job, or of a peer that differs, it reads only the head.
  std::optional<Message> Decode(std::string_view bytes) const;
  // No message of this team is larger.
  int64_t largest_size() const;

  // Of all the bytes before it.
  static uint64_t Checksum(std::string_view bytes);

 private:
  // Each lists the fields once, for reading, writing and counting.
  template <typename Io, typename M>
  void VisitMessage(Io& io, M& message) const;
  template <typename Io, typename S>
  void VisitStage(Io& io, S& stage) const;
  template <typename Io, typename E>
  void VisitEpoch(Io& io, E& epoch) const;
  template <typename Io, typename A>
  void VisitAnnouncement(Io& io, A& announcement) const;
  template <typename Io, typename B>
  void VisitShare(Io& io, B& part) const;

  uint64_t job_;
  uint64_t facts_hash_;
  int64_t dimension_;
  int32_t num_agents_;
  int64_t query_size_;  // 0 if this peer has no sparse curvature.
  int64_t most_in_share_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PEER_WIRE_H_
