#include "tools/cli/links.h"

#include "support/lines.h"
#include "tools/cli/errors.h"
#include "tools/cli/tables.h"

namespace proxmesh::internal::cli {

std::vector<Entry> LinkEntries(int32_t table) {
  return ReadEntries(proxmesh_zmq_table_size, proxmesh_zmq_table_get, table);
}

ZmqLinks OpenLinks(const Flags& flags) {
  std::map<std::string, std::string> options;
  for (const Entry& option : LinkEntries(PROXMESH_TABLE_OPTIONS)) {
    options[option.name] = flags.Text(option.name);
  }
  try {
    return ZmqLinks(options);
  } catch (const proxmesh::Error& error) {
    std::string message = error.what();
    for (const auto& option : options) {
      message =
          Replaced(message, "option " + option.first, "--" + option.first);
    }
    throw proxmesh::Error(error.status(), message);
  }
}

std::string Troubles(const ZmqLinks& links) {
  std::string troubles;
  for (const std::string& line : SplitText(links.GetString("unreached"))) {
    troubles += "; " + line;
  }
  if (links.GetInt("failed_handshakes") > 0) {
    troubles +=
        "; a caller failed the handshake, for other keys or lost packets";
  }
  return troubles;
}

}  // namespace proxmesh::internal::cli
