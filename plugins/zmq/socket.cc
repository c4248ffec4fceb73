#include "plugins/zmq/socket.h"

#include <atomic>
#include <cerrno>
#include <cstring>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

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

ZmqContext::ZmqContext() : context_(zmq_ctx_new()) {
  CheckZmq(context_ != nullptr, "zmq_ctx_new");
}

ZmqContext::~ZmqContext() {
  Uninterrupted([this] { return zmq_ctx_term(context_); });
}

ZmqSocket::ZmqSocket(const ZmqContext& context, int type)
    : socket_(zmq_socket(context.get(), type), zmq_close) {
  CheckZmq(socket_ != nullptr, "zmq_socket");
  Set(ZMQ_LINGER, 0);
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
  int events = 0;
  size_t size = sizeof events;
  zmq_getsockopt(get(), ZMQ_EVENTS, &events, &size);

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
  do {
    if (!Uninterrupted(
            [&] { return zmq_msg_recv(&frame, get(), ZMQ_DONTWAIT); })) {
      CheckZmq(zmq_errno() == EAGAIN, "zmq_msg_recv");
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
