// What travels between agents. Every message is of use whichever others were
// lost.
//
// As bytes it is a head, parts that each have a kind and a length, and a
// checksum. A reader skips parts of other kinds, and what follows the fields
// that it knows in a part, so a release may add either within one protocol.
#ifndef PROXMESH_SUPPORT_SPREAD_MESSAGE_H_
#define PROXMESH_SUPPORT_SPREAD_MESSAGE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "support/spread/ranges.h"

namespace proxmesh::internal::spread {

// It rises with any change that an older reader could not skip, in a message, a
// status or an item. Release 1.1 has protocol 1.
constexpr int32_t kProtocol = 2;
// As a recipient: whoever is in range.
constexpr int32_t kAnyAgent = -1;
// The head, a status, a receipt and a claim must fit a message.
constexpr int64_t kLeastMessageBytes = 200;
// So must the head and a piece.
constexpr int64_t kLongestLabel = 48;

// One run of an agent.
struct Party {
  // `incarnation` is random, and new at each start.
  static Party Of(int32_t agent, uint64_t incarnation);

  auto key() const { return std::tie(agent, start); }
  bool operator==(const Party& other) const { return key() == other.key(); }
  bool operator<(const Party& other) const { return key() < other.key(); }

  int32_t agent = kAnyAgent;
  uint32_t start = 0;  // 0 where it is not known.
};

// Bytes that never change.
struct Item {
  static std::shared_ptr<const Item> Make(
      std::string label, std::string bytes,
      std::shared_ptr<const void> content = nullptr);

  std::string label;  // From which a receiver knows whether it wants them.
  std::string bytes;
  uint64_t name = 0;  // A hash of both, so that no restart reuses it.
  // What the bytes were made from. It never travels, but lets a thousand
  // simulated peers share it.
  std::shared_ptr<const void> content;
};
using Items = std::vector<std::shared_ptr<const Item>>;

// A piece without bytes is an offer.
struct Piece {
  static Piece Of(const std::shared_ptr<const Item>& item, Range range);

  bool whole() const { return static_cast<int64_t>(bytes.size()) == size; }

  uint64_t name = 0;
  std::string_view label;
  int64_t size = 0;  // Of the item.
  int64_t offset = 0;
  std::string_view bytes;
  // What those views are of. If it is null, they are of a received message.
  std::shared_ptr<const Item> item;
};

// The answer to pieces of an item.
struct Ask {
  uint64_t name = 0;
  int64_t held = 0;         // Bytes that have arrived, from anyone.
  std::vector<Range> gaps;  // The first that are wanted from this neighbor.
};

// What the sender has had from a neighbor.
struct Receipt {
  Party party;
  // The latest message. Every piece up to there has arrived or is lost, as the
  // asks tell. It is 0 while more asks follow.
  int64_t serial = 0;
  uint32_t echo = 0;  // Its stamp, plus the time since it came.
  std::vector<Ask> asks;
};

// Who runs under an agent's number. The highest version and start hold.
struct Claim {
  auto rank() const { return std::tie(version, party.start); }

  Party party;
  int32_t version = 0;
  uint32_t outbid = 0;     // The start of a rival that it has heard of, or 0.
  bool contested = false;  // That rival has heard of it too.
};

// What the sender's cargo says of itself.
struct Report {
  int64_t interval = 0;  // Between its heartbeats, in milliseconds.
  std::string status;
};

struct Message {
  // Every protocol writes these, up to the agent, and the checksum alike.
  int32_t protocol = kProtocol;
  uint64_t job = 0;
  Party sender;

  uint64_t kin = 0;  // Agents of one job that differ in it are strangers.
  int64_t serial = 0;
  uint32_t stamp = 0;             // The sender's clock, in milliseconds.
  int32_t recipient = kAnyAgent;  // The one who is to answer the pieces.
  bool urgent = false;            // The sender waits for that answer.
  std::optional<Report> report;
  std::vector<Receipt> receipts;
  std::vector<Claim> claims;
  std::vector<Piece> pieces;
};

void Encode(const Message& message, std::string& bytes);
// Nothing if the bytes are damaged. They must outlive the message.
std::optional<Message> Decode(std::string_view bytes);
// Of all the bytes before it.
uint64_t Checksum(std::string_view bytes);

// In bytes, with all that goes with it in a message.
int64_t SizeOf(const Message& message);
int64_t SizeOf(const Receipt& receipt);
int64_t SizeOf(const Claim& claim);
int64_t SizeOf(const Piece& piece);

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_MESSAGE_H_
