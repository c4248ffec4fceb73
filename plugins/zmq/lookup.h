// Host names. libzmq would look them up on the thread that serves all links.
#ifndef PROXMESH_PLUGINS_ZMQ_LOOKUP_H_
#define PROXMESH_PLUGINS_ZMQ_LOOKUP_H_

#include <future>
#include <string>
#include <vector>

namespace proxmesh::internal {

// As they stand in an address, those of IPv4 first. None if it has none.
using HostNumbers = std::vector<std::string>;

HostNumbers LookUpHost(const std::string& name);
// On a thread of its own, for which nobody has to wait.
std::future<HostNumbers> StartLookUp(const std::string& name);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_LOOKUP_H_
