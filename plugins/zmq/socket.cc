#include "plugins/zmq/socket.h"

#include <poll.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

// A neighbor takes a socket and two for its events, each with a descriptor, and
// two connections if it dials too. Those being closed count for a moment
// longer.
constexpr size_t kSocketsByNeighbor = 3;
constexpr size_t kDescriptorsByNeighbor = kSocketsByNeighbor + 2;
constexpr size_t kSpareDescriptors = 100;

// Many systems allow a process 1,024 files, until it asks for more.
void ReserveDescriptors(size_t neighbors) {
  const rlim_t needed = kDescriptorsByNeighbor * neighbors + kSpareDescriptors;
  rlimit files{};
  if (neighbors == 0 || getrlimit(RLIMIT_NOFILE, &files) != 0 ||
      files.rlim_cur >= needed) {
    return;
  }
  files.rlim_cur = std::min(files.rlim_max, 2 * needed);
  if (files.rlim_cur >= needed && setrlimit(RLIMIT_NOFILE, &files) == 0) return;
  Fail(Status::kTooLarge, "option neighbors has ", neighbors,
       " addresses, which need ", needed,
       " open files, but this process may have ", files.rlim_max,
       "; raise ulimit -n, or name fewer");
}

// A signal must not cut a message in two.
template <typename Call>
bool Uninterrupted(const Call& call) {
  while (call() < 0) {
    if (zmq_errno() != EINTR) return false;
  }
  return true;
}

}  // namespace

void CheckZmq(bool succeeded, const char* call) {
  if (succeeded) return;
  Fail(Status::kTransport, call, " failed: ", zmq_strerror(zmq_errno()));
}

ZmqContext::ZmqContext(size_t neighbors) {
  ReserveDescriptors(neighbors);
  context_ = zmq_ctx_new();
  CheckZmq(context_ != nullptr, "zmq_ctx_new");
  const size_t sockets = std::min<size_t>(
      ZMQ_MAX_SOCKETS_DFLT + 2 * kSocketsByNeighbor * neighbors,
      zmq_ctx_get(context_, ZMQ_SOCKET_LIMIT));
  zmq_ctx_set(context_, ZMQ_MAX_SOCKETS, static_cast<int>(sockets));
}

ZmqContext::~ZmqContext() {
  Uninterrupted([this] { return zmq_ctx_term(context_); });
}

ZmqSocket::ZmqSocket(const ZmqContext& context, int type)
    : socket_(zmq_socket(context.get(), type), zmq_close) {
  CheckZmq(socket_ != nullptr, "zmq_socket");
  Set(ZMQ_LINGER, 0);
  signal_ = GetInt(ZMQ_FD);
}

int ZmqSocket::GetInt(int option) const {
  int value = 0;
  size_t size = sizeof value;
  CheckZmq(Uninterrupted(
               [&] { return zmq_getsockopt(get(), option, &value, &size); }),
           "zmq_getsockopt");
  return value;
}

// zmq_poll would ask every socket, which takes milliseconds for a thousand.
void ZmqSocket::Wait(const std::vector<ZmqSocket*>& sockets, double seconds) {
  std::vector<pollfd> signals;
  signals.reserve(sockets.size());
  for (ZmqSocket* socket : sockets) {
    socket->stirred_ =
        socket->stirred_ && (socket->GetInt(ZMQ_EVENTS) & ZMQ_POLLIN) != 0;
    if (socket->stirred_) seconds = 0;
    signals.push_back({socket->signal_, POLLIN, 0});
  }
  const int ready =
      poll(signals.data(), signals.size(),
           static_cast<int>(std::ceil(1000 * std::max(seconds, 0.0))));
  CheckZmq(ready >= 0 || errno == EINTR, "poll");
  for (size_t k = 0; k < sockets.size(); ++k) {
    sockets[k]->stirred_ = sockets[k]->stirred_ || signals[k].revents != 0;
  }
}

void ZmqSocket::Set(int option, int value) {
  SetBytes(option, {reinterpret_cast<const char*>(&value), sizeof value});
}

void ZmqSocket::SetBytes(int option, std::string_view value) {
  CheckZmq(zmq_setsockopt(get(), option, value.data(), value.size()) == 0,
           "zmq_setsockopt");
}

void ZmqSocket::LimitFrames(int64_t bytes) {
  SetBytes(ZMQ_MAXMSGSIZE,
           {reinterpret_cast<const char*>(&bytes), sizeof bytes});
}

std::string ZmqSocket::LastEndpoint() const {
  char text[512];
  size_t size = sizeof text;
  CheckZmq(zmq_getsockopt(get(), ZMQ_LAST_ENDPOINT, text, &size) == 0,
           "zmq_getsockopt");
  return text;
}

ZmqSocket::Sent ZmqSocket::Send(const std::vector<std::string_view>& frames) {
  // Asking makes the socket take note of new links and of room in its queues,
  // which sending does only now and then.
  GetInt(ZMQ_EVENTS);
  stirred_ = true;

  Sent sent = Sent::kQueued;
  for (const std::string_view& frame : frames) {
    const int flags =
        ZMQ_DONTWAIT | (&frame == &frames.back() ? 0 : ZMQ_SNDMORE);
    if (Uninterrupted([&] {
          return zmq_send(get(), frame.data(), frame.size(), flags);
        })) {
      continue;
    }
    CheckZmq(zmq_errno() == EAGAIN || zmq_errno() == EHOSTUNREACH, "zmq_send");
    sent = zmq_errno() == EAGAIN ? Sent::kFull : Sent::kNoRoute;
    // Once it has begun a message, the socket discards up to the last frame.
    if (&frame == frames.data()) break;
  }
  return sent;
}

std::vector<std::string> ZmqSocket::Receive(size_t last) {
  zmq_msg_t frame;
  zmq_msg_init(&frame);
  const std::unique_ptr<zmq_msg_t, int (*)(zmq_msg_t*)> owner(&frame,
                                                              zmq_msg_close);
  std::vector<std::string> frames;
  stirred_ = true;
  do {
    if (!Uninterrupted(
            [&] { return zmq_msg_recv(&frame, get(), ZMQ_DONTWAIT); })) {
      CheckZmq(zmq_errno() == EAGAIN, "zmq_msg_recv");
      stirred_ = false;
      return {};
    }
    if (frames.size() <= last) frames.emplace_back();
    frames.back().append(static_cast<const char*>(zmq_msg_data(&frame)),
                         zmq_msg_size(&frame));
  } while (zmq_msg_more(&frame) != 0);
  return frames;
}

WatchedSocket::WatchedSocket(const ZmqContext& context, int type, int events)
    : ZmqSocket(context, type), monitor_(context, ZMQ_PAIR) {
  static std::atomic<int64_t> count = 0;
  const std::string name = Concat("inproc://monitor", count++);
  // A full queue of events would block libzmq's thread.
  monitor_.Set(ZMQ_RCVHWM, 0);
  CheckZmq(zmq_connect(monitor_.get(), name.c_str()) == 0, "zmq_connect");
  CheckZmq(zmq_socket_monitor(get(), name.c_str(), events) == 0,
           "zmq_socket_monitor");
}

// So would an event that has no reader.
WatchedSocket::~WatchedSocket() { zmq_socket_monitor(get(), nullptr, 0); }

int WatchedSocket::NextEvent() {
  const std::vector<std::string> frames = monitor_.Receive(0);
  uint16_t event = 0;
  if (!frames.empty()) std::memcpy(&event, frames[0].data(), sizeof event);
  return event;
}

}  // namespace proxmesh::internal
