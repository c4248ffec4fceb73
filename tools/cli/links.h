// The ZeroMQ plugin's handle, as proxmesh agent uses it.
#ifndef PROXMESH_TOOLS_CLI_LINKS_H_
#define PROXMESH_TOOLS_CLI_LINKS_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "proxmesh/zmq.h"
#include "tools/cli/flags.h"

namespace proxmesh::internal {

// `table` is a PROXMESH_TABLE_ constant.
std::vector<Entry> LinkEntries(int32_t table);

class Links {
 public:
  // Opens them, with the options that were given as flags.
  explicit Links(const Flags& flags);

  proxmesh_zmq* get() const { return handle_.get(); }
  int64_t Count(const char* name) const;
  std::string Text(const char* name) const;
  // What may explain a wait, each part after "; ".
  std::string Troubles() const;

 private:
  std::unique_ptr<proxmesh_zmq, void (*)(proxmesh_zmq*)> handle_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_TOOLS_CLI_LINKS_H_
