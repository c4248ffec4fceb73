// The parts of the C ABI that belong to no handle.
#include <cstring>

#include "capi/graph_handle.h"
#include "capi/user_data.h"
#include "proxmesh/peer.h"
#include "solver/base/options.h"
#include "solver/driver/peer_results.h"
#include "solver/driver/solver_results.h"
#include "solver/peer/options.h"

namespace proxmesh::internal {
namespace {

// Of fixed size, so that running out of memory can be reported too.
thread_local char last_error[2048];
thread_local bool set_since_callback = false;

constexpr bool Same(Status status, int32_t code) {
  return static_cast<int32_t>(status) == code;
}

static_assert(Same(Status::kOk, PROXMESH_OK) &&
              Same(Status::kRunning, PROXMESH_RUNNING) &&
              Same(Status::kPrecisionLimit, PROXMESH_PRECISION_LIMIT) &&
              Same(Status::kIterationLimit, PROXMESH_ITERATION_LIMIT) &&
              Same(Status::kRoundLimit, PROXMESH_ROUND_LIMIT) &&
              Same(Status::kTimeLimit, PROXMESH_TIME_LIMIT) &&
              Same(Status::kStopped, PROXMESH_STOPPED) &&
              Same(Status::kStalled, PROXMESH_STALLED) &&
              Same(Status::kSearchFailed, PROXMESH_SEARCH_FAILED) &&
              Same(Status::kPartial, PROXMESH_PARTIAL) &&
              Same(Status::kArgument, PROXMESH_ERROR_ARGUMENT) &&
              Same(Status::kState, PROXMESH_ERROR_STATE) &&
              Same(Status::kUnavailable, PROXMESH_ERROR_UNAVAILABLE) &&
              Same(Status::kGraph, PROXMESH_ERROR_GRAPH) &&
              Same(Status::kMethod, PROXMESH_ERROR_METHOD) &&
              Same(Status::kCallback, PROXMESH_ERROR_CALLBACK) &&
              Same(Status::kNotFinite, PROXMESH_ERROR_NOT_FINITE) &&
              Same(Status::kDomain, PROXMESH_ERROR_DOMAIN) &&
              Same(Status::kGradient, PROXMESH_ERROR_GRADIENT) &&
              Same(Status::kMismatch, PROXMESH_ERROR_MISMATCH) &&
              Same(Status::kTimeout, PROXMESH_ERROR_TIMEOUT) &&
              Same(Status::kTransport, PROXMESH_ERROR_TRANSPORT) &&
              Same(Status::kAborted, PROXMESH_ERROR_ABORTED) &&
              Same(Status::kIo, PROXMESH_ERROR_IO) &&
              Same(Status::kFormat, PROXMESH_ERROR_FORMAT) &&
              Same(Status::kCheckpoint, PROXMESH_ERROR_CHECKPOINT) &&
              Same(Status::kTooLarge, PROXMESH_ERROR_TOO_LARGE) &&
              Same(Status::kMemory, PROXMESH_ERROR_MEMORY) &&
              Same(Status::kInternal, PROXMESH_ERROR_INTERNAL));

Table TableNumbered(int32_t table) {
  if (table == PROXMESH_TABLE_OPTIONS) return OptionTable();
  if (table == PROXMESH_TABLE_RESULTS) return SolverResults().table();
  if (table == PROXMESH_TABLE_PEER_OPTIONS) return PeerOptionTable();
  if (table == PROXMESH_TABLE_PEER_RESULTS) return PeerResults().table();
  Require(table == PROXMESH_TABLE_GRAPH, "table is ", table,
          ", which is not a PROXMESH_TABLE constant");
  return GraphPropertyTable();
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
