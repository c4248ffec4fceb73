// Owners of libzmq's objects. No call here waits for the other end.
#ifndef PROXMESH_PLUGINS_ZMQ_SOCKET_H_
#define PROXMESH_PLUGINS_ZMQ_SOCKET_H_

#include <zmq.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace proxmesh::internal {

// Throws the error of the last call into libzmq, unless that succeeded.
void CheckZmq(bool succeeded, const char* call);

// It must outlive its sockets.
class ZmqContext {
 public:
  // With room for so many neighbors that are dialed.
  explicit ZmqContext(size_t neighbors);
  ZmqContext(const ZmqContext&) = delete;
  ZmqContext& operator=(const ZmqContext&) = delete;
  ~ZmqContext();

  void* get() const { return context_; }

 private:
  void* context_;
};

class ZmqSocket {
 public:
  enum class Sent { kQueued, kFull, kNoRoute };

  ZmqSocket(const ZmqContext& context, int type);

  void* get() const { return socket_.get(); }
  void Set(int option, int value);
  void SetBytes(int option, std::string_view value);
  void LimitFrames(int64_t bytes);
  std::string LastEndpoint() const;

  // Whether a message may be waiting.
  bool stirred() const { return stirred_; }
  // Waits at most so long until one of them is stirred.
  static void Wait(const std::vector<ZmqSocket*>& sockets, double seconds);

  // One message, whole or not at all.
  Sent Send(const std::vector<std::string_view>& frames);
  // The frames of the next message, or none. The frame at `last` takes in all
  // that follow it.
  std::vector<std::string> Receive(size_t last);

 private:
  int GetInt(int option) const;

  std::unique_ptr<void, int (*)(void*)> socket_;
  int signal_;  // A descriptor, which tells only of changes since the last
                // call.
  bool stirred_ = true;
};

// A socket that reports some events of its connections.
class WatchedSocket : public ZmqSocket {
 public:
  WatchedSocket(const ZmqContext& context, int type, int events);
  WatchedSocket(const WatchedSocket&) = delete;
  WatchedSocket& operator=(const WatchedSocket&) = delete;
  ~WatchedSocket();

  ZmqSocket& monitor() { return monitor_; }
  // A ZMQ_EVENT_ constant, or 0.
  int NextEvent();

 private:
  ZmqSocket monitor_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_SOCKET_H_
