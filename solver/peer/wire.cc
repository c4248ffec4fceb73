#include "solver/peer/wire.h"

#include <algorithm>
#include <cstring>
#include <type_traits>
#include <utility>

#include "solver/peer/shares.h"
#include "support/hash.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

constexpr uint32_t kWireMagic = 0x31504d50;  // "PMP1"
// Leaves room for a count to go on growing.
constexpr int64_t kHighestCount = int64_t{1} << 60;

// Appends to `bytes`, or with null only counts.
class WireWriter {
 public:
  explicit WireWriter(std::string* bytes) : bytes_(bytes) {}

  int64_t size() const { return size_; }

  template <typename T>
  void Number(const T& value) {
    Bytes(&value, sizeof value);
  }
  template <typename T>
  void Integer(const T& value, int64_t /*highest*/, int64_t /*lowest*/ = 0) {
    Number(value);
  }
  void Flag(bool flag) { Number(static_cast<uint8_t>(flag)); }
  void Set(const AgentSet& set, int32_t /*size*/) {
    Bytes(set.words().data(), set.words().size() * sizeof(uint64_t));
  }
  template <typename Container>
  void Array(const Container& values, int64_t /*most*/) {
    Number(static_cast<uint32_t>(values.size()));
    Bytes(values.data(), values.size() * sizeof(*values.data()));
  }
  template <typename T, typename Visitor>
  void List(const std::vector<T>& items, int64_t /*most*/,
            const Visitor& visit) {
    Number(static_cast<uint32_t>(items.size()));
    for (const T& item : items) visit(item);
  }
  template <typename Holder, typename Visitor>
  void Optional(const Holder& holder, const Visitor& visit) {
    Flag(static_cast<bool>(holder));
    if (holder) visit(*holder);
  }
  void Check(bool /*condition*/) {}

 private:
  void Bytes(const void* data, size_t size) {
    size_ += static_cast<int64_t>(size);
    if (bytes_ != nullptr && size > 0) {
      bytes_->append(static_cast<const char*>(data), size);
    }
  }

  std::string* bytes_;
  int64_t size_ = 0;
};

// Throws an Error at the first field that is out of its range. It allocates for
// no more items than a bound allows and the bytes hold.
class WireReader {
 public:
  explicit WireReader(std::string_view bytes) : rest_(bytes) {}

  bool at_end() const { return rest_.empty(); }

  template <typename T>
  void Number(T& value) {
    Bytes(&value, sizeof value);
  }
  template <typename T>
  void Integer(T& value, int64_t highest, int64_t lowest = 0) {
    Number(value);
    Check(static_cast<int64_t>(value) >= lowest &&
          static_cast<int64_t>(value) <= highest);
  }
  void Flag(bool& flag) {
    uint8_t byte = 0;
    Integer(byte, 1);
    flag = byte != 0;
  }
  void Set(AgentSet& set, int32_t size) {
    set = AgentSet(size);
    Bytes(set.words().data(), set.words().size() * sizeof(uint64_t));
    Check(set.IsValid());
  }
  template <typename Container>
  void Array(Container& values, int64_t most) {
    constexpr size_t kItem = sizeof(*values.data());
    uint32_t count = 0;
    Integer(count, most);
    Check(count <= rest_.size() / kItem);
    values.resize(count);
    Bytes(values.data(), count * kItem);
  }
  template <typename T, typename Visitor>
  void List(std::vector<T>& items, int64_t most, const Visitor& visit) {
    uint32_t count = 0;
    Integer(count, most);
    while (items.size() < count) visit(items.emplace_back());
  }
  template <typename T, typename Visitor>
  void Optional(std::optional<T>& holder, const Visitor& visit) {
    if (Present()) visit(holder.emplace());
  }
  template <typename T, typename Visitor>
  void Optional(std::shared_ptr<const T>& holder, const Visitor& visit) {
    if (!Present()) return;
    auto value = std::make_shared<T>();
    visit(*value);
    holder = std::move(value);
  }
  static void Check(bool condition) {
    if (!condition) Fail(Status::kFormat, "the message is damaged");
  }

 private:
  bool Present() {
    bool present = false;
    Flag(present);
    return present;
  }
  void Bytes(void* data, size_t size) {
    Check(size <= rest_.size());
    if (size > 0) std::memcpy(data, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  std::string_view rest_;
};

template <typename Io, typename T>
void VisitTally(Io& io, T& tally) {
  io.Integer(tally.passes, kHighestCount);
  io.Integer(tally.iterations, kHighestCount);
}

template <typename Io, typename M>
void VisitMeasurement(Io& io, M& measurement) {
  static_assert(std::is_trivially_copyable_v<Measures>);
  io.Number(measurement.measures);
  io.Number(measurement.step);
  io.Number(measurement.first_objective);
  io.Flag(measurement.flat);
}

}  // namespace

Wire::Wire(const PeerConfig& config)
    : job_(config.team->job),
      facts_hash_(config.team->facts_hash),
      dimension_(config.team->dimension),
      num_agents_(config.team->num_agents),
      query_size_(config.team->unknowns
                      ? Query::SizeFor(config.team->unknowns->size())
                      : 0),
      most_in_share_(MostNumbersInShare(config)) {}

template <typename Io, typename M>
void Wire::VisitMessage(Io& io, M& message) const {
  uint32_t magic = kWireMagic;
  io.Integer(magic, kWireMagic, kWireMagic);
  io.Number(message.job);
  io.Integer(message.sender, kMaxAgents - 1);
  io.Number(message.facts_hash);
  io.Optional(message.facts,
              [&](auto& facts) { io.Array(facts, kLongestFacts); });
  if (message.job != job_ || message.facts_hash != facts_hash_) return;

  io.Check(message.sender < num_agents_);
  io.Number(message.incarnation);
  io.Integer(message.serial, kHighestCount);
  VisitStage(io, message.stage);
  io.Integer(message.hops, num_agents_);
  io.Set(message.held, num_agents_);
  io.Set(message.delivered, num_agents_);
  io.List(message.receipts, num_agents_, [&](auto& receipt) {
    io.Integer(receipt.agent, num_agents_ - 1);
    io.Integer(receipt.serial, kHighestCount);
  });
  io.Integer(message.pulse, kHighestCount);
  io.List(message.beats, num_agents_,
          [&](auto& beat) { io.Integer(beat, kHighestCount); });
  io.Optional(message.announcement,
              [&](auto& announcement) { VisitAnnouncement(io, announcement); });
  int32_t end = 0;
  io.List(message.shares, (num_agents_ + 1) / 2, [&](auto& part) {
    VisitShare(io, part);
    io.Check(part.block.first >= end);
    end = part.block.end();
  });
}

template <typename Io, typename E>
void Wire::VisitEpoch(Io& io, E& epoch) const {
  io.Integer(epoch.counter, kHighestCount);
  io.Integer(epoch.coordinator, num_agents_ - 1);
  io.Number(epoch.incarnation);
}

template <typename Io, typename S>
void Wire::VisitStage(Io& io, S& stage) const {
  VisitEpoch(io, stage.epoch);
  io.Integer(stage.pass, kHighestCount);
  io.Flag(stage.ended);
}

template <typename Io, typename A>
void Wire::VisitAnnouncement(Io& io, A& announcement) const {
  VisitStage(io, announcement.stage);
  io.Set(announcement.members, num_agents_);
  io.Optional(announcement.roster, [&](auto& roster) {
    io.Array(roster, num_agents_);
    io.Check(static_cast<int32_t>(roster.size()) == num_agents_);
  });
  io.Optional(announcement.unlisted, [&](auto& unlisted) {
    io.List(unlisted, query_size_ / 2,
            [&](auto& j) { io.Integer(j, dimension_ - 1); });
  });
  io.Integer(announcement.plan.model, static_cast<int>(Plan::Model::kSparse));
  io.Flag(announcement.plan.dense);
  io.Integer(announcement.gather, static_cast<int>(Gather::kLast));
  io.Array(announcement.x, std::max(dimension_, query_size_));
  VisitTally(io, announcement.tally);
  io.Optional(announcement.accepted,
              [&](auto& accepted) { VisitMeasurement(io, accepted); });
  io.Optional(announcement.outcome, [&](auto& outcome) {
    io.Integer(outcome.ending.status, static_cast<int>(Status::kPartial),
               static_cast<int>(Status::kInternal));
    io.Integer(outcome.ending.criterion, static_cast<int>(Criterion::kLast));
    io.Array(outcome.cause, kLongestCause);
    VisitEpoch(io, outcome.interrupted);
    io.Check(outcome.ending &&
             (announcement.accepted || !outcome.by_minimizer()));
  });

  const Stage& stage = announcement.stage;
  io.Check(stage.epoch.counter > 0 &&
           stage.ended == announcement.outcome.has_value());
  if (announcement.accepted || (!stage.ended && stage.pass != kRollCall)) {
    const bool query = !stage.ended && announcement.plan.from_sparse();
    const int64_t size = query ? query_size_ : dimension_;
    io.Check(announcement.roster && size > 0 && announcement.x.size() == size);
    io.Check(stage.ended ||
             query == (announcement.gather >= Gather::kReducedDense));
  }
}

template <typename Io, typename B>
void Wire::VisitShare(Io& io, B& part) const {
  io.Integer(part.block.first, num_agents_ - 1);
  io.Integer(part.block.level, Block::Whole(num_agents_).level);
  io.Check(part.block.first % part.block.width() == 0);
  io.Optional(part.share, [&](auto& share) {
    io.Number(share.hash);
    io.Array(share.numbers, most_in_share_);
    io.Optional(share.roll, [&](auto& roll) {
      io.Array(roll.fingerprints, part.block.width());
      io.Number(roll.offer.numbers);
      VisitTally(io, roll.tally);
      io.Flag(roll.starts);
    });
  });
  io.Check(part.share != nullptr);
}

uint64_t Wire::Checksum(std::string_view bytes) {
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

int64_t Wire::SizeOf(const Message& message) const {
  WireWriter counter(nullptr);
  VisitMessage(counter, message);
  return counter.size() + int64_t{sizeof(uint64_t)};
}

void Wire::Encode(const Message& message, std::string& bytes) const {
  bytes.clear();
  bytes.reserve(SizeOf(message));
  WireWriter writer(&bytes);
  VisitMessage(writer, message);
  writer.Number(Checksum(bytes));
}

std::optional<Message> Wire::Decode(std::string_view bytes) const {
  uint64_t checksum = 0;
  if (bytes.size() < sizeof checksum) return std::nullopt;
  const std::string_view fields =
      bytes.substr(0, bytes.size() - sizeof checksum);
  std::memcpy(&checksum, bytes.data() + fields.size(), sizeof checksum);
  if (checksum != Checksum(fields)) return std::nullopt;
  try {
    Message message;
    WireReader reader(fields);
    VisitMessage(reader, message);
    if (message.job == job_ && message.facts_hash == facts_hash_) {
      WireReader::Check(reader.at_end());
    } else if (message.facts) {
      Facts().FirstDifference(*message.facts);  // Throws if they are damaged.
    }
    return message;
  } catch (const Error&) {
    return std::nullopt;
  }
}

int64_t Wire::largest_size() const {
  // With room to spare: the fields that come once, for each agent, and for each
  // share.
  constexpr int64_t kOnce = kLongestFacts + kLongestCause + 1024;
  constexpr int64_t kByAgent = 48;
  constexpr int64_t kByShare = 64 + sizeof(Offer);
  constexpr int64_t kNumber = sizeof(double);
  return kOnce + kByAgent * num_agents_ +
         kNumber * (std::max(dimension_, query_size_) + query_size_ / 2) +
         (num_agents_ + 1) / 2 * (kByShare + kNumber * most_in_share_);
}

}  // namespace proxmesh::internal
