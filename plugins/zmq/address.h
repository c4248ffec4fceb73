#ifndef PROXMESH_PLUGINS_ZMQ_ADDRESS_H_
#define PROXMESH_PLUGINS_ZMQ_ADDRESS_H_

#include <string>
#include <vector>

#include "plugins/zmq/socket.h"

namespace proxmesh::internal {

// tcp://HOST:PORT or ipc://PATH, and none of ZeroMQ's other forms.
class Address {
 public:
  enum class Use { kListen, kDial };

  Address(std::string text, Use use);
  // Of addresses between commas, each once.
  static std::vector<Address> Neighbors(const std::string& list);

  const std::string& text() const { return text_; }
  // Judged by the text, since a name may resolve otherwise later.
  bool IsLocal() const;

  // Empty for a local socket.
  const std::string& host() const { return host_; }
  // Whether that must be looked up.
  bool has_name() const;

  void Listen(ZmqSocket& socket) const;
  // `number` is the host, or one of its name's.
  void Dial(ZmqSocket& socket, const std::string& number) const;

 private:
  std::string Endpoint(const std::string& host) const;
  void RequireFreePath() const;

  std::string text_;
  std::string host_;  // These two for TCP,
  std::string port_;
  std::string path_;  // or else this.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_ADDRESS_H_
