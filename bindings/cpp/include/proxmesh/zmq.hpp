// Runs a peer over ZeroMQ. Link proxmesh::zmq; zmq.h defines the calls.
//
//   proxmesh::ZmqLinks links({{"listen", "tcp://0.0.0.0:7000"},
//                             {"neighbors", "tcp://b:7000"},
//                             {"keys", "team.keys"}});
//   proxmesh::Status status = links.Run(peer);
#ifndef PROXMESH_ZMQ_HPP_
#define PROXMESH_ZMQ_HPP_

#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "proxmesh/proxmesh.hpp"
#include "proxmesh/zmq.h"

namespace proxmesh {

class ZmqLinks {
 public:
  static void WriteKeys(const std::string& path) {
    Check(proxmesh_zmq_write_keys(path.c_str()));
  }

  static std::vector<TableEntry> Entries(Table table) {
    return detail::ReadTable(table, proxmesh_zmq_table_size,
                             proxmesh_zmq_table_get);
  }

  // Starts to listen and to dial.
  ZmqLinks(std::initializer_list<std::map<std::string, std::string>::value_type>
               options)
      : ZmqLinks(std::map<std::string, std::string>(options)) {}
  explicit ZmqLinks(const std::map<std::string, std::string>& options)
      : handle_(detail::Get<proxmesh_zmq*>(proxmesh_zmq_create),
                proxmesh_zmq_destroy) {
    for (const auto& [name, value] : options) {
      Check(proxmesh_zmq_set_option(handle(), name.c_str(), value.c_str()));
    }
    Check(proxmesh_zmq_open(handle()));
  }

  proxmesh_zmq* handle() const { return handle_.get(); }

  // kRunning if max_seconds is not 0 and passes first. A solve that has failed
  // throws, once the others know why.
  Status Run(Peer& peer, double max_seconds = 0) {
    return detail::Call(proxmesh_zmq_run, handle(), peer.handle(), max_seconds);
  }

  // Each agent's text, or nothing if max_seconds is not 0 and passed first.
  std::vector<std::optional<std::string>> Gather(const std::string& job,
                                                 int32_t agent,
                                                 int32_t num_agents,
                                                 const std::string& text,
                                                 double max_seconds = 0) {
    Check(proxmesh_zmq_gather(handle(), job.c_str(), agent, num_agents,
                              text.c_str(), max_seconds));
    std::vector<std::optional<std::string>> texts(num_agents);
    for (int32_t k = 0; k < num_agents; ++k) {
      const char* gathered = nullptr;
      const int32_t code = proxmesh_zmq_get_gathered(handle(), k, &gathered);
      if (code == PROXMESH_ERROR_UNAVAILABLE) continue;
      Check(code);
      texts[k] = gathered;
    }
    return texts;
  }

  int64_t GetInt(const std::string& name) const {
    return detail::Get<int64_t>(proxmesh_zmq_get_int, handle(), name.c_str());
  }

  std::string GetString(const std::string& name) const {
    return detail::Get<const char*>(proxmesh_zmq_get_string, handle(),
                                    name.c_str());
  }

 private:
  detail::Handle<proxmesh_zmq> handle_;
};

}  // namespace proxmesh

#endif  // PROXMESH_ZMQ_HPP_
