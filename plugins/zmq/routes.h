// The way to each agent: the process from which it was last heard.
#ifndef PROXMESH_PLUGINS_ZMQ_ROUTES_H_
#define PROXMESH_PLUGINS_ZMQ_ROUTES_H_

#include <cstdint>
#include <map>
#include <string_view>

#include "plugins/zmq/mesh.h"

namespace proxmesh::internal {

class Routes {
 public:
  Routes(Mesh& mesh, Topic topic) : mesh_(mesh), topic_(topic) {}

  void Learn(int32_t agent, Node node) { nodes_[agent] = node; }

  // To all processes, if it is for no agent that was heard.
  void Send(int32_t agent, std::string_view bytes) {
    const auto known = nodes_.find(agent);
    if (known != nodes_.end()) return SendTo(known->second, bytes);
    for (const Node node : mesh_.Nodes()) SendTo(node, bytes);
  }
  void SendTo(Node node, std::string_view bytes) {
    mesh_.Send(node, topic_, bytes);
  }

 private:
  Mesh& mesh_;
  Topic topic_;
  std::map<int32_t, Node> nodes_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_ROUTES_H_
