// A team's one CURVE key pair, which serves at both ends of every link.
#ifndef PROXMESH_PLUGINS_ZMQ_KEYS_H_
#define PROXMESH_PLUGINS_ZMQ_KEYS_H_

#include <string>

namespace proxmesh::internal {

// 32 bytes each.
struct TeamKeys {
  std::string public_key;
  std::string secret_key;
};

void WriteNewKeys(const std::string& path);
// Refuses a file that others may read. No message quotes it.
TeamKeys ReadKeys(const std::string& path);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_KEYS_H_
