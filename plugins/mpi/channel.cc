#include "plugins/mpi/channel.h"

#include <list>
#include <mutex>

#include "plugins/mpi/check.h"
#include "plugins/mpi/waiter.h"

namespace proxmesh::internal {
namespace {

constexpr int kDataTag = 0;
constexpr int kFirstSignalTag = 1;

struct Registry {
  std::mutex mutex;
  std::list<std::unique_ptr<Channel>> channels;
  bool watches_finalize = false;
};

// Never destroyed, since a program may call MPI_Finalize as it exits.
Registry& TheRegistry() {
  static auto* registry = new Registry;
  return *registry;
}

}  // namespace

Channel::Channel(MPI_Comm communicator)
    : transfers_(communicator, kDataTag),
      signals_(communicator, kFirstSignalTag),
      closing_(communicator) {}

Channel::Reference Channel::Open(MPI_Comm communicator) {
  Sweep(false);
  Registry& registry = TheRegistry();
  const std::lock_guard<std::mutex> lock(registry.mutex);
  if (!registry.watches_finalize) {
    // MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
    int key = MPI_KEYVAL_INVALID;
    CheckMpi(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, AtFinalize, &key,
                                    nullptr),
             "MPI_Comm_create_keyval");
    CheckMpi(MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr),
             "MPI_Comm_set_attr");
    MPI_Comm_free_keyval(&key);
    registry.watches_finalize = true;
  }
  std::unique_ptr<Channel> channel(new Channel(communicator));
  return {registry.channels.emplace_back(std::move(channel)).get(), Release};
}

Channel* Channel::Share() {
  ++references_;
  return this;
}

int32_t Channel::Exchange(void* user_data, int64_t /*round*/, int32_t num_peers,
                          const int32_t* peers, const char* const* send_buffers,
                          const int64_t* send_sizes,
                          char* const* receive_buffers,
                          const int64_t* receive_sizes, double timeout_seconds,
                          int32_t* culprit, char* notice) noexcept {
  Channel& self = *static_cast<Channel*>(user_data);
  if (const char* reason = self.WhyUnusable()) {
    CopyNotice(reason, notice);
    return PROXMESH_EXCHANGE_FAILED;
  }
  int32_t code = PROXMESH_EXCHANGE_FAILED;
  try {
    self.transfers_.Clear();
    for (int32_t k = 0; k < num_peers; ++k) {
      self.transfers_.Receive(peers[k], receive_buffers[k], receive_sizes[k]);
    }
    for (int32_t k = 0; k < num_peers; ++k) {
      self.transfers_.Send(peers[k], send_buffers[k], send_sizes[k]);
    }
    code = self.Await(timeout_seconds, *culprit, notice);
  } catch (...) {
    *culprit = self.transfers_.faulty_peer();
    CopyNotice(CurrentFailure().message, notice);
  }
  if (code != PROXMESH_EXCHANGE_OK) self.transfers_.Abandon();
  return code;
}

// The time-out runs from the last sign of progress. Peers that are only held up
// themselves get as long again, for the notice that names the silent rank.
int32_t Channel::Await(double timeout_seconds, int32_t& culprit, char* notice) {
  Waiter waiter;
  bool asked = false;
  while (!transfers_.done()) {
    if (transfers_.Advance()) {
      waiter = Waiter();
      asked = false;
      continue;
    }
    const double waited = waiter.Pause();
    if (waited <= Waiter::kSpinSeconds) continue;
    if (signals_.Poll(notice)) return PROXMESH_EXCHANGE_ABORTED;
    if (!asked && waited > timeout_seconds / 2) {
      for (const int peer : transfers_.AwaitedPeers()) signals_.Ask(peer);
      asked = true;
    } else if (waited > timeout_seconds) {
      const int silent = FindSilentPeer();
      if (silent < 0 && waited <= 2 * timeout_seconds) continue;
      culprit = silent < 0 ? transfers_.AwaitedPeers().front() : silent;
      return PROXMESH_EXCHANGE_TIMEOUT;
    }
  }
  return PROXMESH_EXCHANGE_OK;
}

int Channel::FindSilentPeer() const {
  for (const int peer : transfers_.AwaitedPeers()) {
    if (!signals_.HasAnswered(peer)) return peer;
  }
  return -1;
}

const char* Channel::WhyUnusable() const {
  // A solver may be called from within MPI_Finalize, after its channel closed.
  return closing_.done() ? "MPI is finalized" : WhyMpiIsOffLimits();
}

void Channel::Abort(void* user_data, const char* notice) noexcept {
  Channel& self = *static_cast<Channel*>(user_data);
  if (self.WhyUnusable() == nullptr) self.signals_.Abort(notice);
}

void Channel::Release(void* user_data) noexcept {
  --static_cast<Channel*>(user_data)->references_;
  // A garbage collector calls this on any thread, and at any moment.
  if (MpiIsFinalized() || IsMainThreadOrLevel(MPI_THREAD_MULTIPLE)) {
    Sweep(false);
  }
}

bool Channel::Close() {
  return closing_.done() ||
         closing_.Advance(transfers_.Balance() + signals_.balance());
}

bool Channel::Sweep(bool all) {
  Registry& registry = TheRegistry();
  const std::lock_guard<std::mutex> lock(registry.mutex);
  bool closed = true;
  registry.channels.remove_if([&](const std::unique_ptr<Channel>& channel) {
    const bool released = channel->references_ == 0;
    if (!released && !all) return false;
    if (channel->Close()) return released;
    closed = false;
    return false;
  });
  return closed;
}

int Channel::AtFinalize(MPI_Comm /*self*/, int /*key*/, void* /*value*/,
                        void* /*extra*/) {
  for (Waiter waiter; !Sweep(true);) waiter.Pause();
  return MPI_SUCCESS;
}

}  // namespace proxmesh::internal
