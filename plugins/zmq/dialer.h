// Calls one neighbor, for ever. A name is looked up anew after each failure,
// and its addresses are tried in turn.
#ifndef PROXMESH_PLUGINS_ZMQ_DIALER_H_
#define PROXMESH_PLUGINS_ZMQ_DIALER_H_

#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>

#include "plugins/zmq/address.h"
#include "plugins/zmq/lookup.h"
#include "plugins/zmq/socket.h"

namespace proxmesh::internal {

class Dialer {
 public:
  // Makes a socket that reports these events.
  using MakeSocket = std::function<std::unique_ptr<WatchedSocket>(int events)>;

  Dialer(Address address, double link_timeout_seconds, MakeSocket make_socket);

  // Takes in the socket's events. Returns whether a link has come up.
  bool Follow(double now);
  // May replace the socket while there is no link. `lookups` counts those that
  // all dialers have running.
  void Redial(double now, int& lookups);
  // When that may have something to do.
  std::optional<double> next_time(double now) const;

  // Null until the name has an address.
  WatchedSocket* socket() const { return socket_.get(); }
  bool up() const { return up_; }
  // Why it is not.
  std::string Trouble() const;

 private:
  // How the last connection ended.
  enum class Parting : char { kUnknown, kRefused, kLinked };

  void Dial();
  void TakeNumbers(const HostNumbers& numbers);

  Address address_;
  double link_timeout_seconds_;
  MakeSocket make_socket_;
  std::unique_ptr<WatchedSocket> socket_;
  std::string number_;  // That the socket calls.
  bool connected_ = false;
  bool up_ = false;       // The handshake is done, too.
  bool answers_ = false;  // Whether the last call got through.
  Parting parting_ = Parting::kUnknown;
  double connected_at_ = 0;
  std::optional<double> redial_at_;

  std::future<HostNumbers> lookup_;
  bool wants_lookup_ = false;
  bool nameless_ = false;  // The last found no address.
  double lookup_at_ = 0;   // When the present one began, or the next may.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_DIALER_H_
