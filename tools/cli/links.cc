#include "tools/cli/links.h"

#include <sstream>

#include "support/guard.h"
#include "tools/cli/tables.h"

namespace proxmesh::internal {

std::vector<Entry> LinkEntries(int32_t table) {
  return ReadEntries(proxmesh_zmq_table_size, proxmesh_zmq_table_get, table);
}

Links::Links(const Flags& flags) : handle_(nullptr, proxmesh_zmq_destroy) {
  proxmesh_zmq* created = nullptr;
  ThrowIfError(proxmesh_zmq_create(&created));
  handle_.reset(created);
  const std::vector<Entry> options = LinkEntries(PROXMESH_TABLE_OPTIONS);
  for (const Entry& option : options) {
    ThrowIfError(proxmesh_zmq_set_option(get(), option.name,
                                         flags.Text(option.name).c_str()));
  }
  const int32_t status = proxmesh_zmq_open(get());
  if (status == PROXMESH_OK) return;
  std::string message = proxmesh_last_error();
  for (const Entry& option : options) {
    const std::string words = Concat("option ", option.name);
    const size_t at = message.find(words);
    if (at == std::string::npos) continue;
    message.replace(at, words.size(), Concat("--", option.name));
  }
  Fail(static_cast<Status>(status), message);
}

int64_t Links::Count(const char* name) const {
  int64_t count = 0;
  ThrowIfError(proxmesh_zmq_get_int(get(), name, &count));
  return count;
}

std::string Links::Text(const char* name) const {
  const char* text = nullptr;
  ThrowIfError(proxmesh_zmq_get_string(get(), name, &text));
  return text;
}

std::string Links::Troubles() const {
  std::string troubles;
  std::istringstream lines(Text("unreached"));
  for (std::string line; getline(lines, line);) troubles += "; " + line;
  if (Count("failed_handshakes") > 0) {
    troubles +=
        "; a caller failed the handshake, for other keys or lost packets";
  }
  return troubles;
}

}  // namespace proxmesh::internal
