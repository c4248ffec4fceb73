#include "support/spread/dispatch.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "support/hash.h"

namespace proxmesh::internal::spread {
namespace {

// Every neighbor that has an item may push this much of it unasked, if its
// window allows. For more, a round trip costs less than the copies.
constexpr int64_t kMostPushedBytes = 1 << 16;
// A shorter part of an item is not worth its label.
constexpr int64_t kLeastPieceBytes = 32;

}  // namespace

Dispatch::Transfer& Dispatch::TransferOf(const Terms& terms, const Item& item) {
  const auto [found, is_new] = transfers_.try_emplace(item.name);
  Transfer& transfer = found->second;
  if (is_new) {
    const auto size = static_cast<int64_t>(item.bytes.size());
    const int64_t pushed =
        terms.paced ? std::min({size, pace_.window(), kMostPushedBytes}) : size;
    if (size > 0) transfer.wanted = {{0, pushed}};
    transfer.headway.size = size;
  }
  transfer.listed_in = listings_;
  return transfer;
}

std::optional<Range> Dispatch::NextOf(const Terms& terms,
                                      const Transfer& transfer) {
  for (const Range& wanted : transfer.wanted) {
    const Range gap = transfer.flying.FirstGap(wanted);
    if (!gap.empty()) return gap;
  }
  // An item without bytes travels as its offer.
  if (transfer.wanted.empty() &&
      (!transfer.active_at ||
       terms.now - *transfer.active_at >= terms.patience)) {
    return Range();
  }
  return std::nullopt;
}

bool Dispatch::Ready(const Terms& terms, const Items& items) {
  if (terms.paced && load_ >= pace_.window()) return false;
  ++listings_;
  for (const auto& item : items) {
    if (NextOf(terms, TransferOf(terms, *item))) return true;
  }
  for (auto at = transfers_.begin(); at != transfers_.end();) {
    const bool listed = at->second.listed_in == listings_;
    at = listed ? std::next(at) : transfers_.erase(at);
  }
  return false;
}

void Dispatch::Fill(const Terms& terms, const Items& items, int64_t room,
                    Message& message) {
  if (terms.paced) room = std::min(room, pace_.portion());
  Flight flight;
  for (auto item = items.begin(); item != items.end();) {
    Transfer& transfer = TransferOf(terms, **item);
    std::optional<Range> range = NextOf(terms, transfer);
    if (!range) {
      ++item;
      continue;
    }
    const int64_t excess =
        flight.bytes + SizeOf(Piece::Of(*item, *range)) - room;
    if (excess > 0 && !terms.paced && transfer.sent == 0 &&
        transfer.wanted.size() == 1 && range->size() == transfer.headway.size) {
      // Contacts that last for one message must not all bring the same piece.
      const Hash random = Hash().Add(message.sender.start).Add(message.serial);
      const auto first = static_cast<int64_t>(random.value() % range->end);
      transfer.wanted = {{first, range->end}, {0, first}};
      continue;
    }
    if (excess > 0) {
      range->end -= excess;
      // The next message may take it uncut.
      if (range->size() < kLeastPieceBytes || flight.bytes > room / 2) break;
    }
    Launch(terms, transfer, *range);
    const Piece& piece = message.pieces.emplace_back(Piece::Of(*item, *range));
    message.urgent = message.urgent || !piece.whole();
    flight.bytes += SizeOf(piece);
    flight.pieces.emplace_back(piece.name, *range);
    if (range->empty()) ++item;
  }
  if (flight.pieces.empty()) return;
  if (flights_.empty()) waiting_since_ = terms.now;
  flight.serial = message.serial;
  flight.load = load_ += flight.bytes;
  flights_.push_back(std::move(flight));
  message.urgent = message.urgent || 2 * load_ > pace_.window();
}

void Dispatch::Launch(const Terms& terms, Transfer& transfer, Range range) {
  transfer.active_at = terms.now;
  if (range.empty()) return;
  if (transfer.sent == 0) {
    transfer.headway.since = terms.now;
  } else if (terms.paced) {
    if (range.begin < transfer.reached) pace_.NoteLoss(terms.now, range.size());
  } else if (!terms.heard && transfer.sent < transfer.headway.size) {
    advanced_at_ = terms.now;
  }
  transfer.sent += range.size();
  transfer.reached = std::max(transfer.reached, range.end);
  transfer.flying.Add(range);
}

void Dispatch::Hear(double now, double round_trip, const Receipt& receipt) {
  pace_.NoteRoundTrip(round_trip);
  for (const Ask& ask : receipt.asks) {
    const auto found = transfers_.find(ask.name);
    if (found == transfers_.end()) continue;
    Transfer& transfer = found->second;
    Headway& headway = transfer.headway;
    if (!ask.gaps.empty() && ask.gaps.back().end > headway.size) continue;
    transfer.wanted = ask.gaps;
    transfer.active_at = now;
    if (ask.held > headway.held && ask.held < headway.size) {
      headway.held = ask.held;
      advanced_at_ = now;
    }
  }
  Land(now, receipt.serial);
}

void Dispatch::Land(double now, int64_t serial) {
  int64_t bytes = 0;
  auto flight = flights_.begin();
  for (; flight != flights_.end() && flight->serial <= serial; ++flight) {
    bytes += flight->bytes;
    for (const auto& [name, range] : flight->pieces) {
      const auto found = transfers_.find(name);
      if (found != transfers_.end()) found->second.flying.Remove(range);
    }
  }
  if (bytes == 0) return;
  pace_.NoteReceipt(now, bytes, std::prev(flight)->load);
  flights_.erase(flights_.begin(), flight);
  load_ -= bytes;
  waiting_since_ = now;
}

void Dispatch::StartOver() {
  flights_.clear();
  load_ = 0;
  for (auto& [name, transfer] : transfers_) transfer.flying = {};
}

std::optional<double> Dispatch::waiting_since() const {
  if (flights_.empty()) return std::nullopt;
  return waiting_since_;
}

std::optional<Headway> Dispatch::headway() const {
  for (const auto& [name, transfer] : transfers_) {
    if (transfer.headway.held > 0 && !transfer.wanted.empty()) {
      return transfer.headway;
    }
  }
  return std::nullopt;
}

}  // namespace proxmesh::internal::spread
