#include "support/spread/message.h"

#include <cstring>
#include <type_traits>
#include <utility>

#include "support/hash.h"
#include "support/limits.h"
#include "support/spread/bytes.h"

namespace proxmesh::internal::spread {
namespace {

// The first bytes are "PMP", and the protocol as a digit.
constexpr uint32_t kMark = 0x504d50;
constexpr int kProtocolShift = 24;

enum PartKind : int64_t { kReport = 1, kReceipt, kClaim, kPiece };

// Serves a const T for writing, and a T for reading.
template <typename Io, typename T>
using Visited = std::conditional_t<Io::kReads, T, const T>;

template <typename Io>
void VisitFields(Io& io, Visited<Io, Party>& party) {
  io.Count(party.agent, kMaxAgents - 1);
  io.Fixed(party.start);
}

template <typename Io>
void VisitFields(Io& io, Visited<Io, Report>& report) {
  io.Count(report.interval, INT32_MAX);
  io.Array(report.status);
}

template <typename Io>
void VisitFields(Io& io, Visited<Io, Receipt>& receipt) {
  VisitFields(io, receipt.party);
  io.Count(receipt.serial);
  io.Fixed(receipt.echo);
  io.List(receipt.asks, kHighestCount, [&](auto& ask) {
    io.Fixed(ask.name);
    io.Count(ask.held);
    int64_t end = 0;
    io.List(ask.gaps, kHighestCount, [&](auto& gap) {
      io.Count(gap.begin, kHighestCount, end);
      io.Count(gap.end, kHighestCount, gap.begin);
      end = gap.end;
    });
  });
}

template <typename Io>
void VisitFields(Io& io, Visited<Io, Claim>& claim) {
  VisitFields(io, claim.party);
  io.Count(claim.version, INT32_MAX);
  if (claim.version == 0) return;
  io.Fixed(claim.outbid);
  io.Flag(claim.contested);
}

template <typename Io>
void VisitFields(Io& io, Visited<Io, Piece>& piece) {
  io.Fixed(piece.name);
  io.Array(piece.label, kLongestLabel);
  io.Count(piece.size);
  io.Count(piece.offset, piece.size);
  io.Array(piece.bytes, piece.size - piece.offset);
}

template <typename Io>
void VisitHead(Io& io, Visited<Io, Message>& message) {
  uint32_t mark = kMark | static_cast<uint32_t>('0' + message.protocol)
                              << kProtocolShift;
  io.Fixed(mark);
  io.Check(mark % (1 << kProtocolShift) == kMark);
  if constexpr (Io::kReads) {
    message.protocol = static_cast<int32_t>(mark >> kProtocolShift) - '0';
  }
  io.Fixed(message.job);
  io.Fixed(message.sender.agent);
  io.Check(message.sender.agent >= 0 && message.sender.agent < kMaxAgents);
  if (message.protocol != kProtocol) return;
  io.Fixed(message.sender.start);
  io.Check(message.sender.start != 0);
  io.Fixed(message.kin);
  io.Count(message.serial);
  io.Fixed(message.stamp);
  io.Count(message.recipient, kMaxAgents - 1, kAnyAgent);
  io.Flag(message.urgent);
}

template <typename Part>
void WritePart(Writer& writer, PartKind kind, const Part& part) {
  Writer counter;
  VisitFields(counter, part);
  writer.Count(kind);
  writer.Count(counter.size());
  VisitFields(writer, part);
}

template <typename Part>
int64_t SizeOfPart(PartKind kind, const Part& part) {
  Writer counter;
  VisitFields(counter, part);
  counter.Count(counter.size());
  counter.Count(kind);
  return counter.size();
}

void ReadPart(Reader& reader, Message& message) {
  int64_t kind = 0;
  std::string_view fields;
  reader.Count(kind);
  reader.Array(fields);
  Reader part(fields);
  if (kind == kReport) VisitFields(part, message.report.emplace());
  if (kind == kReceipt) VisitFields(part, message.receipts.emplace_back());
  if (kind == kClaim) VisitFields(part, message.claims.emplace_back());
  if (kind == kPiece) VisitFields(part, message.pieces.emplace_back());
}

}  // namespace

Party Party::Of(int32_t agent, uint64_t incarnation) {
  const auto start = static_cast<uint32_t>(incarnation ^ incarnation >> 32);
  return {agent, start != 0 ? start : 1};
}

std::shared_ptr<const Item> Item::Make(std::string label, std::string bytes,
                                       std::shared_ptr<const void> content) {
  const uint64_t name =
      Hash().Add(Checksum(label)).Add(Checksum(bytes)).value();
  return std::make_shared<Item>(
      Item{std::move(label), std::move(bytes), name, std::move(content)});
}

Piece Piece::Of(const std::shared_ptr<const Item>& item, Range range) {
  return {item->name,
          item->label,
          static_cast<int64_t>(item->bytes.size()),
          range.begin,
          std::string_view(item->bytes).substr(range.begin, range.size()),
          item};
}

uint64_t Checksum(std::string_view bytes) {
  Hash hash;
  hash.Add(bytes.size());
  for (; bytes.size() >= sizeof(uint64_t);
       bytes.remove_prefix(sizeof(uint64_t))) {
    uint64_t word = 0;
    std::memcpy(&word, bytes.data(), sizeof word);
    hash.Add(word);
  }
  return hash.AddAll(bytes).value();
}

int64_t SizeOf(const Receipt& receipt) { return SizeOfPart(kReceipt, receipt); }
int64_t SizeOf(const Claim& claim) { return SizeOfPart(kClaim, claim); }
int64_t SizeOf(const Piece& piece) { return SizeOfPart(kPiece, piece); }

int64_t SizeOf(const Message& message) {
  Writer head;
  VisitHead(head, message);
  int64_t size = head.size() + int64_t{sizeof(uint64_t)};
  if (message.report) size += SizeOfPart(kReport, *message.report);
  for (const Receipt& receipt : message.receipts) size += SizeOf(receipt);
  for (const Claim& claim : message.claims) size += SizeOf(claim);
  for (const Piece& piece : message.pieces) size += SizeOf(piece);
  return size;
}

void Encode(const Message& message, std::string& bytes) {
  bytes.clear();
  bytes.reserve(SizeOf(message));
  Writer writer(&bytes);
  VisitHead(writer, message);
  if (message.report) WritePart(writer, kReport, *message.report);
  for (const Receipt& part : message.receipts)
    WritePart(writer, kReceipt, part);
  for (const Claim& part : message.claims) WritePart(writer, kClaim, part);
  for (const Piece& part : message.pieces) WritePart(writer, kPiece, part);
  writer.Fixed(Checksum(bytes));
}

std::optional<Message> Decode(std::string_view bytes) {
  uint64_t checksum = 0;
  if (bytes.size() < sizeof checksum) return std::nullopt;
  const std::string_view fields =
      bytes.substr(0, bytes.size() - sizeof checksum);
  std::memcpy(&checksum, bytes.data() + fields.size(), sizeof checksum);
  if (checksum != Checksum(fields)) return std::nullopt;
  Message message;
  const bool sound = Parses(fields, [&](Reader& reader) {
    VisitHead(reader, message);
    while (message.protocol == kProtocol && !reader.rest().empty()) {
      ReadPart(reader, message);
    }
  });
  if (!sound) return std::nullopt;
  return message;
}

}  // namespace proxmesh::internal::spread
