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

// A message is a header (this mark, the topic, the sender) and its bytes, cut
// in frames. So libzmq can refuse a larger frame, which it would allocate for
// even before the handshake, whatever the size of the problem.
constexpr std::string_view kMeshMark = "PMZ1";
constexpr size_t kHeaderBytes = kMeshMark.size() + 1 + sizeof(Node);
constexpr size_t kFrameBytes = 1 << 18;
constexpr size_t kCurveOverhead = 64;

// On a link, each way. It is a bound for links that are stuck: peers keep no
// more in flight than a link passes in a moment, which is at most 128.
constexpr int kQueuedMessages = 512;
constexpr int kReadsAtOnce = 64;  // So that no socket starves the rest.
constexpr int kLingerMilliseconds = 1000;
// Between hellos on a link that is idle, and the least of them in its time-out.
constexpr double kLongestHelloSeconds = 2;
constexpr double kHellosInTimeout = 5;
// In those intervals. A link that has just fallen idle is silent for two.
constexpr double kStalledAfter = 2.5;

int Milliseconds(double seconds) {
  return static_cast<int>(std::ceil(1000 * seconds));
}

}  // namespace

uint64_t RandomName() {
  std::random_device device;
  return uint64_t{device()} << 32 | device();
}

Mesh::Mesh(MeshConfig config)
    : config_(std::move(config)),
      self_(RandomName()),
      hello_seconds_(std::min(kLongestHelloSeconds,
                              config_.link_timeout_seconds / kHellosInTimeout)),
      context_(config_.neighbors.size()) {
  if (config_.listen) Listen();
  for (const Address& address : config_.neighbors) {
    dialers_.emplace_back(address, config_.link_timeout_seconds,
                          [this](int events) { return MakeCaller(events); });
    dialers_.back().Redial(clock_.seconds(), lookups_);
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

std::unique_ptr<WatchedSocket> Mesh::MakeCaller(int events) const {
  auto socket = std::make_unique<WatchedSocket>(context_, ZMQ_DEALER, events);
  Configure(*socket);
  if (config_.keys) {
    socket->SetBytes(ZMQ_CURVE_PUBLICKEY, config_.keys->public_key);
    socket->SetBytes(ZMQ_CURVE_SERVERKEY, config_.keys->public_key);
  }
  return socket;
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
  for (Dialer& dialer : dialers_) Serve(dialer, arrivals);
  if (clock_.seconds() >= next_hello_) Greet();
  return arrivals;
}

void Mesh::Wait(double seconds) {
  const double now = clock_.seconds();
  std::vector<ZmqSocket*> sockets;
  if (listener_) sockets = {&*gate_, &*listener_, &listener_->monitor()};
  for (const Dialer& dialer : dialers_) {
    if (const auto next = dialer.next_time(now)) {
      seconds = std::min(seconds, *next - now);
    }
    if (dialer.socket() == nullptr) continue;
    sockets.push_back(dialer.socket());
    sockets.push_back(&dialer.socket()->monitor());
  }
  ZmqSocket::Wait(sockets, seconds);
}

// The frames are those of ZeroMQ's RFC 27.
void Mesh::AdmitCallers() {
  enum : size_t { kVersion, kRequest, kMechanism = 5, kCredentials };
  for (int count = 0; count < kReadsAtOnce && gate_->stirred(); ++count) {
    std::vector<std::string> asked = gate_->Receive(kCredentials);
    if (asked.empty()) break;
    asked.resize(kCredentials + 1);
    const bool admitted =
        !config_.keys || (asked[kMechanism] == "CURVE" &&
                          asked[kCredentials] == config_.keys->public_key);
    gate_->Send({asked[kVersion], asked[kRequest], admitted ? "200" : "400", "",
                 "", ""});
  }
  while (listener_->monitor().stirred() && listener_->NextEvent() != 0) {
    ++failed_handshakes_;
  }
}

void Mesh::Serve(Dialer& dialer, std::vector<Arrival>& arrivals) {
  WatchedSocket* socket = dialer.socket();
  if (socket != nullptr && (socket->stirred() || socket->monitor().stirred())) {
    Read(*socket, arrivals);
    if ((socket->monitor().stirred() || !dialer.up()) &&
        dialer.Follow(clock_.seconds())) {
      SendOn({socket, "", 0, 0}, Topic::kHello, "");
    }
    if (!dialer.up()) {
      ForgetLinks([&](const Link& link) { return link.socket == socket; });
    }
  }
  dialer.Redial(clock_.seconds(), lookups_);
}

void Mesh::Read(ZmqSocket& socket, std::vector<Arrival>& arrivals) {
  const bool routed = listener_ && &socket == &*listener_;
  for (int count = 0; count < kReadsAtOnce && socket.stirred(); ++count) {
    std::vector<std::string> frames = socket.Receive(routed ? 1 : 0);
    if (frames.empty()) return;
    if (!routed) frames.emplace(frames.begin());
    frames.resize(2);
    std::string& bytes = frames[1];
    if (bytes.size() < kHeaderBytes || bytes.rfind(kMeshMark, 0) != 0) continue;
    Node node = 0;
    std::memcpy(&node, &bytes[kHeaderBytes - sizeof node], sizeof node);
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
    const auto topic = static_cast<Topic>(bytes[kMeshMark.size()]);
    if (topic == Topic::kHello) continue;
    arrivals.push_back({node, topic, std::move(bytes.erase(0, kHeaderBytes))});
  }
}

void Mesh::Greet() {
  next_hello_ = clock_.seconds() + hello_seconds_;
  ForgetLinks([this](const Link& link) {
    return !link.used &&
           SendOn(link, Topic::kHello, "") == ZmqSocket::Sent::kNoRoute;
  });
  for (Link& link : links_) link.used = false;
}

// Two that dial each other have two links. Keeping to the older, while that
// works, keeps their messages in order.
void Mesh::Send(Node to, Topic topic, std::string_view bytes) {
  const double lately = clock_.seconds() - kStalledAfter * hello_seconds_;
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
    if (sent == ZmqSocket::Sent::kQueued) {
      best->used = true;
      return;
    }
    if (sent == ZmqSocket::Sent::kFull) break;
    links_.erase(best);
  }
  ++dropped_messages_;
}

ZmqSocket::Sent Mesh::SendOn(const Link& link, Topic topic,
                             std::string_view bytes) const {
  std::string whole(kMeshMark);
  whole += static_cast<char>(topic);
  whole.append(reinterpret_cast<const char*>(&self_), sizeof self_);
  whole += bytes;
  std::vector<std::string_view> frames;
  if (!link.routing_id.empty()) frames.emplace_back(link.routing_id);
  for (size_t start = 0; start < whole.size(); start += kFrameBytes) {
    frames.push_back(std::string_view(whole).substr(start, kFrameBytes));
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
    if (!dialer.up()) lines += (lines.empty() ? "" : "\n") + dialer.Trouble();
  }
  return lines;
}

}  // namespace proxmesh::internal
