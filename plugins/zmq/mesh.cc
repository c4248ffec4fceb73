#include "plugins/zmq/mesh.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <random>
#include <utility>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

// A message is a header (this mark, the topic, the sender), and its bytes in
// frames. So libzmq can refuse a larger frame, which it would allocate for even
// before the handshake, whatever the size of the problem.
constexpr std::string_view kMeshMark = "PMZ1";
constexpr size_t kHeaderBytes = kMeshMark.size() + 1 + sizeof(Node);
constexpr size_t kFrameBytes = 1 << 18;
constexpr size_t kCurveOverhead = 64;

constexpr int kQueuedMessages = 16;  // On a link, each way.
constexpr int kReadsAtOnce = 64;     // So that no socket starves the rest.
constexpr int kLingerMilliseconds = 1000;
constexpr int kLongestRetryMilliseconds = 500;
constexpr double kHelloSeconds = 0.5;
constexpr double kStalledSeconds = 3 * kHelloSeconds;
constexpr double kRedialSeconds = 1;

Node NewNode() {
  std::random_device device;
  return Node{device()} << 32 | device();
}

int Milliseconds(double seconds) {
  return static_cast<int>(std::ceil(1000 * seconds));
}

}  // namespace

Mesh::Mesh(MeshConfig config) : config_(std::move(config)), self_(NewNode()) {
  if (config_.listen) Listen();
  for (const Address& address : config_.neighbors) {
    Dial(dialers_.emplace_back(Dialer{address}));
  }
}

// A dead link shows as hellos that TCP cannot deliver. ZMQ_HEARTBEAT_IVL is no
// way: libzmq 4.3 aborts if it falls due on a closed link with a full queue.
void Mesh::Configure(ZmqSocket& socket) const {
  for (const int option :
       {ZMQ_TCP_MAXRT, ZMQ_CONNECT_TIMEOUT, ZMQ_HANDSHAKE_IVL}) {
    socket.Set(option, Milliseconds(config_.link_timeout_seconds));
  }
  socket.Set(ZMQ_SNDHWM, kQueuedMessages);
  socket.Set(ZMQ_RCVHWM, kQueuedMessages);
  socket.Set(ZMQ_LINGER, kLingerMilliseconds);
  socket.LimitFrames(kFrameBytes + kCurveOverhead);
  if (config_.keys) {
    socket.SetBytes(ZMQ_CURVE_SECRETKEY, config_.keys->secret_key);
  }
}

void Mesh::Listen() {
  // Without a handler, CURVE admits whoever knows the public key.
  gate_.emplace(context_, ZMQ_REP);
  CheckZmq(zmq_bind(gate_->get(), "inproc://zeromq.zap.01") == 0, "zmq_bind");
  listener_.emplace(context_, ZMQ_ROUTER,
                    ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                        ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL |
                        ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
  Configure(*listener_);
  listener_->Set(ZMQ_ROUTER_MANDATORY, 1);
  // It also shuts out ZeroMQ's first protocol, which any bytes can pass for.
  listener_->SetBytes(ZMQ_ZAP_DOMAIN, "proxmesh");
  if (config_.keys) listener_->Set(ZMQ_CURVE_SERVER, 1);
  config_.listen->Listen(*listener_);
}

void Mesh::Dial(Dialer& dialer) {
  auto socket = std::make_unique<WatchedSocket>(
      context_, ZMQ_DEALER,
      ZMQ_EVENT_CLOSED | ZMQ_EVENT_CONNECTED | ZMQ_EVENT_HANDSHAKE_SUCCEEDED |
          ZMQ_EVENT_DISCONNECTED);
  Configure(*socket);
  socket->Set(ZMQ_IMMEDIATE, 1);
  socket->Set(ZMQ_RECONNECT_IVL_MAX, kLongestRetryMilliseconds);
  if (config_.keys) {
    socket->SetBytes(ZMQ_CURVE_PUBLICKEY, config_.keys->public_key);
    socket->SetBytes(ZMQ_CURVE_SERVERKEY, config_.keys->public_key);
  }
  dialer.address.Dial(*socket);
  dialer.socket = std::move(socket);
  dialer.redial_at.reset();
}

template <typename Predicate>
void Mesh::ForgetLinks(const Predicate& is_gone) {
  links_.erase(std::remove_if(links_.begin(), links_.end(), is_gone),
               links_.end());
}

std::vector<Arrival> Mesh::Receive(double seconds) {
  Wait(std::min(seconds, next_hello_ - clock_.seconds()));
  std::vector<Arrival> arrivals;
  if (listener_) {
    AdmitCallers();
    Read(*listener_, arrivals);
  }
  for (Dialer& dialer : dialers_) {
    Read(*dialer.socket, arrivals);
    Follow(dialer);
  }
  if (clock_.seconds() >= next_hello_) Greet();
  return arrivals;
}

void Mesh::Wait(double seconds) const {
  if (seconds <= 0) return;
  std::vector<zmq_pollitem_t> items;
  const auto add = [&](const ZmqSocket& socket) {
    items.push_back({socket.get(), 0, ZMQ_POLLIN, 0});
  };
  if (listener_) {
    add(*gate_);
    add(*listener_);
  }
  for (const Dialer& dialer : dialers_) {
    add(*dialer.socket);
    add(dialer.socket->monitor());
  }
  const int ready = zmq_poll(items.data(), static_cast<int>(items.size()),
                             Milliseconds(seconds));
  CheckZmq(ready >= 0 || zmq_errno() == EINTR, "zmq_poll");
}

// The frames are those of ZeroMQ's RFC 27.
void Mesh::AdmitCallers() {
  enum : size_t { kVersion, kRequest, kMechanism = 5, kCredentials };
  for (int count = 0; count < kReadsAtOnce; ++count) {
    std::vector<std::string> asked = gate_->Receive(kCredentials);
    if (asked.empty()) break;
    asked.resize(kCredentials + 1);
    const bool admitted =
        !config_.keys || (asked[kMechanism] == "CURVE" &&
                          asked[kCredentials] == config_.keys->public_key);
    gate_->Send({asked[kVersion], asked[kRequest], admitted ? "200" : "400", "",
                 "", ""});
  }
  while (listener_->NextEvent() != 0) ++failed_handshakes_;
}

void Mesh::Follow(Dialer& dialer) {
  ZmqSocket* socket = dialer.socket.get();
  while (const int event = dialer.socket->NextEvent()) {
    const double now = clock_.seconds();
    if (event == ZMQ_EVENT_CLOSED) {  // Nobody took the call.
      dialer.answers = false;
    } else if (event == ZMQ_EVENT_CONNECTED) {
      dialer.connected_at = now;
    } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
      dialer.up = true;
      SendOn({socket, "", 0, 0}, Topic::kHello, "");
    } else {
      // A handshake that ends late has only lost its packets.
      const bool early =
          now - dialer.connected_at < config_.link_timeout_seconds / 2;
      dialer.answers = early;
      if (dialer.up) {
        dialer.parting = Parting::kLinked;
      } else if (early) {
        dialer.parting = Parting::kRefused;
      }
      dialer.up = false;
      dialer.redial_at = now + kRedialSeconds;
    }
  }
  if (dialer.up) return;
  ForgetLinks([&](const Link& link) { return link.socket == socket; });
  // libzmq dials no more after a refusal or a breach of its protocol.
  if (dialer.redial_at && clock_.seconds() >= *dialer.redial_at) Dial(dialer);
}

void Mesh::Read(ZmqSocket& socket, std::vector<Arrival>& arrivals) {
  const bool routed = listener_ && &socket == &*listener_;
  for (int count = 0; count < kReadsAtOnce; ++count) {
    std::vector<std::string> frames = socket.Receive(routed ? 2 : 1);
    if (frames.empty()) return;
    if (!routed) frames.emplace(frames.begin());
    frames.resize(3);
    const std::string& header = frames[1];
    if (header.size() != kHeaderBytes || header.rfind(kMeshMark, 0) != 0) {
      continue;
    }
    Node node = 0;
    std::memcpy(&node, &header[kHeaderBytes - sizeof node], sizeof node);
    if (node == self_) continue;  // All may have one list of neighbors.

    const auto is_this = [&](const Link& link) {
      return link.socket == &socket && link.routing_id == frames[0];
    };
    const auto link = std::find_if(links_.begin(), links_.end(), is_this);
    if (link != links_.end() && link->node == node) {
      link->heard_at = clock_.seconds();
    } else {
      ForgetLinks(is_this);
      links_.push_back({&socket, frames[0], node, clock_.seconds()});
      SendOn(links_.back(), Topic::kHello, "");
      arrivals.push_back({node, Topic::kHello, ""});
    }
    const auto topic = static_cast<Topic>(header[kMeshMark.size()]);
    if (topic == Topic::kHello) continue;
    arrivals.push_back({node, topic, std::move(frames[2])});
  }
}

void Mesh::Greet() {
  next_hello_ = clock_.seconds() + kHelloSeconds;
  ForgetLinks([this](const Link& link) {
    return !link.routing_id.empty() &&
           SendOn(link, Topic::kHello, "") == ZmqSocket::Sent::kNoRoute;
  });
  for (const Dialer& dialer : dialers_) {
    SendOn({dialer.socket.get(), "", 0, 0}, Topic::kHello, "");
  }
}

// Two that dial each other have two links. Keeping to the older, while that
// works, keeps their messages in order.
bool Mesh::Send(Node to, Topic topic, std::string_view bytes) {
  const double lately = clock_.seconds() - kStalledSeconds;
  while (true) {
    auto best = links_.end();
    for (auto link = links_.begin(); link != links_.end(); ++link) {
      if (link->node == to &&
          (best == links_.end() ||
           best->heard_at < std::min(link->heard_at, lately))) {
        best = link;
      }
    }
    const ZmqSocket::Sent sent = best == links_.end()
                                     ? ZmqSocket::Sent::kFull
                                     : SendOn(*best, topic, bytes);
    if (sent == ZmqSocket::Sent::kQueued) return true;
    if (sent == ZmqSocket::Sent::kFull) break;
    links_.erase(best);
  }
  ++dropped_messages_;
  return false;
}

ZmqSocket::Sent Mesh::SendOn(const Link& link, Topic topic,
                             std::string_view bytes) const {
  std::string header(kMeshMark);
  header += static_cast<char>(topic);
  header.append(reinterpret_cast<const char*>(&self_), sizeof self_);
  std::vector<std::string_view> frames;
  if (!link.routing_id.empty()) frames.emplace_back(link.routing_id);
  frames.emplace_back(header);
  for (size_t start = 0; start < bytes.size(); start += kFrameBytes) {
    frames.push_back(bytes.substr(start, kFrameBytes));
  }
  return link.socket->Send(frames);
}

std::set<Node> Mesh::Nodes() const {
  std::set<Node> nodes;
  for (const Link& link : links_) nodes.insert(link.node);
  return nodes;
}

std::string Mesh::address() const {
  return listener_ ? listener_->LastEndpoint() : "";
}

std::string Mesh::Unreached() const {
  std::string lines;
  for (const Dialer& dialer : dialers_) {
    if (dialer.up) continue;
    lines += Concat(lines.empty() ? "" : "\n", dialer.address.text());
    if (dialer.parting == Parting::kRefused) {
      lines +=
          dialer.answers ? " breaks" : " does not answer now, but last broke";
      lines +=
          " off the handshake, as it does if the keys differ or only one end "
          "has any";
    } else if (dialer.parting == Parting::kLinked) {
      lines +=
          " does not answer now, but was linked, so its own log may say why";
    } else {
      lines += " does not answer";
    }
  }
  return lines;
}

}  // namespace proxmesh::internal
