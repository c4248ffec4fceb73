#include "plugins/zmq/address.h"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <set>
#include <sstream>
#include <utility>

#include "plugins/zmq/lookup.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

constexpr size_t kSchemeSize = sizeof "tcp://" - 1;
constexpr size_t kLongestSocketPath = sizeof(sockaddr_un::sun_path) - 1;

bool IsHost(std::string_view host) {
  const bool bracketed =
      host.size() > 2 && host.front() == '[' && host.back() == ']';
  if (bracketed) host = host.substr(1, host.size() - 2);
  const std::string_view marks = bracketed ? ".-_:%" : ".-_";
  return !host.empty() && std::all_of(host.begin(), host.end(), [&](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           marks.find(c) != marks.npos;
  });
}

bool IsIpv6(const std::string& host) { return host.rfind('[', 0) == 0; }

bool SomeoneListensAt(const std::string& path) {
  sockaddr_un name{};
  name.sun_family = AF_UNIX;
  path.copy(name.sun_path, kLongestSocketPath);
  const int probe =
      socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (probe < 0) return false;
  const bool listens =
      connect(probe, reinterpret_cast<sockaddr*>(&name), sizeof name) == 0 ||
      errno == EAGAIN;
  close(probe);
  return listens;
}

}  // namespace

Address::Address(std::string text, Use use) : text_(std::move(text)) {
  const bool listens = use == Use::kListen;
  const auto require = [&](bool condition, const auto&... rule) {
    Require(condition, "option ", listens ? "listen" : "neighbors", " has '",
            text_, "', but ", rule...);
  };
  const std::string scheme = text_.substr(0, kSchemeSize);
  const std::string rest = text_.substr(scheme.size());
  if (scheme == "ipc://") {
    path_ = rest;
    require(!path_.empty() && path_.size() <= kLongestSocketPath,
            "a socket's path must have 1 to ", kLongestSocketPath, " bytes");
    return;
  }
  const size_t colon = rest.rfind(':');
  host_ = rest.substr(0, colon);
  require(scheme == "tcp://" && colon != rest.npos &&
              (IsHost(host_) || (listens && host_ == "*")),
          "an address must be tcp://HOST:PORT or ipc://PATH");
  const std::string digits = rest.substr(colon + 1);
  const int32_t least = listens ? 0 : 1;
  int32_t port = 0;
  require((digits == "*" || ParseNumber(digits, port)) && port >= least &&
              port <= UINT16_MAX,
          "a port must be from ", least, " to ", UINT16_MAX);
  port_ = port == 0 ? "*" : Concat(port);
  if (host_ == "localhost") host_ = "127.0.0.1";
}

std::vector<Address> Address::Neighbors(const std::string& list) {
  std::vector<Address> addresses;
  std::set<std::string> seen;
  std::istringstream items(list);
  for (std::string item; std::getline(items >> std::ws, item, ',');) {
    item.erase(item.find_last_not_of(" \t\r\n") + 1);
    if (!item.empty() && seen.insert(item).second) {
      addresses.emplace_back(item, Use::kDial);
    }
  }
  return addresses;
}

bool Address::IsLocal() const {
  in_addr number{};
  return !path_.empty() || host_ == "[::1]" ||
         (inet_pton(AF_INET, host_.c_str(), &number) == 1 &&
          ntohl(number.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET);
}

bool Address::has_name() const {
  in_addr number{};
  return path_.empty() && !IsIpv6(host_) &&
         inet_pton(AF_INET, host_.c_str(), &number) != 1;
}

std::string Address::Endpoint(const std::string& host) const {
  return path_.empty() ? Concat("tcp://", host, ":", port_) : text_;
}

// libzmq deletes whatever is at the path.
void Address::RequireFreePath() const {
  struct stat file {};
  if (path_.empty() || lstat(path_.c_str(), &file) != 0) return;
  if (S_ISSOCK(file.st_mode) && !SomeoneListensAt(path_)) return;
  Fail(Status::kTransport, "cannot listen on ", text_, ": ",
       S_ISSOCK(file.st_mode) ? zmq_strerror(EADDRINUSE)
                              : "a file that is no socket is there");
}

void Address::Listen(ZmqSocket& socket) const {
  RequireFreePath();
  const auto error_at = [&](const std::string& host) {
    socket.Set(ZMQ_IPV6, IsIpv6(host) ? 1 : 0);
    return zmq_bind(socket.get(), Endpoint(host).c_str()) == 0 ? 0
                                                               : zmq_errno();
  };
  int error = error_at(host_);
  // libzmq takes a name for that of a network interface.
  if (error == ENODEV) {
    for (const std::string& number : LookUpHost(host_)) {
      if (error == ENODEV || error == EADDRNOTAVAIL) error = error_at(number);
    }
  }
  if (error == 0) return;
  Fail(Status::kTransport, "cannot listen on ", text_, ": ",
       error == ENODEV || error == EADDRNOTAVAIL
           ? "this machine has no such address"
           : zmq_strerror(error));
}

void Address::Dial(ZmqSocket& socket, const std::string& number) const {
  socket.Set(ZMQ_IPV6, IsIpv6(number) ? 1 : 0);
  if (zmq_connect(socket.get(), Endpoint(number).c_str()) == 0) return;
  Fail(Status::kTransport, "cannot dial ", text_, ": ",
       zmq_strerror(zmq_errno()));
}

}  // namespace proxmesh::internal
