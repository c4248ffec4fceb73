#include <algorithm>
#include <cstring>
#include <numeric>
#include <vector>

#include "plugins/mpi/channel.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

// All ranks have just duplicated the communicator, so none is busy.
constexpr double kGatherSeconds = 600;

// Joins every rank's bytes, of which there are `sizes`.
std::string ExchangeWithAll(Channel& channel, const std::string& own,
                            const std::vector<int64_t>& sizes) {
  std::string all(std::accumulate(sizes.begin(), sizes.end(), int64_t{0}),
                  '\0');
  std::vector<int32_t> peers;
  std::vector<char*> places;
  std::vector<int64_t> awaited;
  char* place = all.data();
  for (int32_t peer = 0; peer < channel.size(); ++peer) {
    if (peer == channel.rank()) {
      own.copy(place, own.size());
    } else {
      peers.push_back(peer);
      places.push_back(place);
      awaited.push_back(sizes[peer]);
    }
    place += sizes[peer];
  }
  const std::vector<const char*> sends(peers.size(), own.data());
  const std::vector<int64_t> send_sizes(peers.size(), sizes[channel.rank()]);
  int32_t culprit = -1;
  char notice[PROXMESH_NOTICE_SIZE] = "";
  const int32_t code = Channel::Exchange(
      &channel, PROXMESH_SETUP_ROUND, static_cast<int32_t>(peers.size()),
      peers.data(), sends.data(), send_sizes.data(), places.data(),
      awaited.data(), kGatherSeconds, &culprit, notice);
  if (code == PROXMESH_EXCHANGE_OK) return all;
  if (code == PROXMESH_EXCHANGE_TIMEOUT) {
    Fail(Status::kTimeout, "rank ", culprit, " is silent");
  }
  Fail(
      code == PROXMESH_EXCHANGE_ABORTED ? Status::kAborted : Status::kTransport,
      notice);
}

}  // namespace

std::string Channel::Gather(std::string own) {
  std::replace(own.begin(), own.end(), '\f', ' ');
  own += '\f';
  const auto length = static_cast<int64_t>(own.size());
  std::vector<int64_t> sizes(size(), sizeof length);
  const std::string lengths = ExchangeWithAll(
      *this, {reinterpret_cast<const char*>(&length), sizeof length}, sizes);
  std::memcpy(sizes.data(), lengths.data(), lengths.size());
  return ExchangeWithAll(*this, own, sizes);
}

}  // namespace proxmesh::internal
