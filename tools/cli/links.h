// The ZeroMQ plugin's handle, as proxmesh agent uses it.
#ifndef PROXMESH_TOOLS_CLI_LINKS_H_
#define PROXMESH_TOOLS_CLI_LINKS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "proxmesh/zmq.hpp"
#include "tools/cli/flags.h"

namespace proxmesh::internal::cli {

// `table` is a PROXMESH_TABLE_ constant.
std::vector<Entry> LinkEntries(int32_t table);

// With the options that were given as flags.
ZmqLinks OpenLinks(const Flags& flags);
// What may explain a wait, each part after "; ".
std::string Troubles(const ZmqLinks& links);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_LINKS_H_
