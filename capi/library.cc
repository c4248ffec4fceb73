// The parts of the C ABI that belong to no handle.
#include <cstring>

#include "capi/user_data.h"
#include "proxmesh/peer.h"
#include "solver/base/options.h"
#include "solver/driver/peer_results.h"
#include "solver/driver/solver_results.h"
#include "solver/graph/properties.h"
#include "solver/peer/options.h"

namespace proxmesh::internal {
namespace {

// Of fixed size, so that running out of memory can be reported too.
thread_local char last_error[2048];
thread_local bool set_since_callback = false;

Table TableNumbered(int32_t table) {
  if (table == PROXMESH_TABLE_OPTIONS) return OptionTable();
  if (table == PROXMESH_TABLE_RESULTS) return SolverResults().table();
  if (table == PROXMESH_TABLE_PEER_OPTIONS) return PeerOptionTable();
  if (table == PROXMESH_TABLE_PEER_RESULTS) return PeerResults().table();
  Require(table == PROXMESH_TABLE_GRAPH, "table is ", table,
          ", which is not a PROXMESH_TABLE constant");
  return GraphProperties();
}

}  // namespace

void ForgetCallbackMessage() { set_since_callback = false; }

const char* CallbackMessage() { return set_since_callback ? last_error : ""; }

}  // namespace proxmesh::internal

using namespace proxmesh::internal;

const char* proxmesh_version(void) { return PROXMESH_VERSION; }

const char* proxmesh_status_name(int32_t status) {
  return StatusName(static_cast<Status>(status));
}

const char* proxmesh_last_error(void) { return last_error; }

void proxmesh_set_last_error(const char* message) {
  size_t size =
      message != nullptr ? strnlen(message, sizeof last_error - 1) : 0;
  // A cut must not split a UTF-8 character.
  while (size > 0 && (message[size] & 0xc0) == 0x80) --size;
  if (size > 0) std::memmove(last_error, message, size);
  last_error[size] = '\0';
  set_since_callback = true;
}

int32_t proxmesh_table_size(int32_t table, int32_t* size) {
  return Guard([&] { NotNull(size, "size") = TableNumbered(table).size(); });
}

int32_t proxmesh_table_get(int32_t table, int32_t index, const char* field,
                           const char** text) {
  return Guard([&] {
    NotNull(text, "text") = TableNumbered(table).Field(index, field);
  });
}
