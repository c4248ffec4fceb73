// The input alters a true message between peers, whose checksum is then mended.
// Its first bytes choose the team, the tick and the length, and the rest are
// added to the message's own, so the seeds outlast any change of the format.
#include <cstring>

#include "tests/fuzz/harness.h"
#include "tests/solver/peer/scenario.h"

using namespace proxmesh::internal;

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr size_t kChoices = 3;
  if (size < kChoices) return 0;
  Scenario::Plan plan;
  plan.with_scatter = (data[0] & 1) != 0;
  plan.silence = (data[0] & 2) != 0 ? 8 : 0;
  Scenario scenario(NamedGraph("path", 5, 0), plan);
  for (int tick = 0; tick <= data[1] % 100; ++tick) scenario.Tick();
  Peer& sender = scenario.peer((data[0] >> 2) % 5);
  Peer& receiver = scenario.peer(data[0] >> 7);

  const Wire wire(receiver.config());
  std::string bytes;
  wire.Encode(sender.MessageFor(kAnyAgent), bytes);
  bytes.resize(bytes.size() - sizeof(uint64_t));
  // The facts take long to get past, and only the last choice alters them.
  const size_t facts = bytes.find(*sender.config().team->serialized_facts);
  const size_t first =
      facts == std::string::npos || data[2] == 255
          ? 0
          : facts + sender.config().team->serialized_facts->size();
  bytes.resize(std::max(bytes.size(), first + size - kChoices));
  for (size_t k = kChoices; k < size; ++k) {
    char& byte = bytes[first + k - kChoices];
    byte = static_cast<char>(byte + data[k]);
  }
  bytes.resize(bytes.size() - std::min<size_t>(bytes.size(), data[2] % 255));
  const uint64_t checksum = Wire::Checksum(bytes);
  bytes.append(reinterpret_cast<const char*>(&checksum), sizeof checksum);

  Check(!wire.Decode({reinterpret_cast<const char*>(data), size}),
        "bytes without a checksum are refused", "");
  const std::optional<Message> message = wire.Decode(bytes);
  if (!message) return 0;
  std::string again;
  wire.Encode(*message, again);
  Check(static_cast<int64_t>(again.size()) <= wire.largest_size(),
        "a message is within the bound", "");
  const auto now = static_cast<double>(scenario.simulator().now());
  if (receiver.Receive(now, *message)) {
    Check(again == bytes, "a message is read as it was written", "");
  }
  for (int tick = 0; tick < 20; ++tick) scenario.Tick();
  return 0;
}
