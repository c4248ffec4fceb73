#ifndef PROXMESH_SUPPORT_STATUS_H_
#define PROXMESH_SUPPORT_STATUS_H_

#include "support/status_codes.h"

namespace proxmesh::internal {

constexpr const char* StatusName(Status status) {
  switch (status) {
    case Status::kOk: return "ok";
    case Status::kRunning: return "running";
    case Status::kPrecisionLimit: return "precision_limit";
    case Status::kIterationLimit: return "iteration_limit";
    case Status::kRoundLimit: return "round_limit";
    case Status::kTimeLimit: return "time_limit";
    case Status::kStopped: return "stopped";
    case Status::kStalled: return "stalled";
    case Status::kSearchFailed: return "search_failed";
    case Status::kPartial: return "partial";
    case Status::kArgument: return "invalid_argument";
    case Status::kState: return "invalid_state";
    case Status::kUnavailable: return "unavailable";
    case Status::kGraph: return "invalid_graph";
    case Status::kMethod: return "unsuitable_method";
    case Status::kCallback: return "callback_failed";
    case Status::kNotFinite: return "not_finite";
    case Status::kDomain: return "outside_domain";
    case Status::kGradient: return "wrong_gradient";
    case Status::kMismatch: return "process_mismatch";
    case Status::kTimeout: return "timeout";
    case Status::kTransport: return "transport_failed";
    case Status::kAborted: return "aborted";
    case Status::kIo: return "io_error";
    case Status::kFormat: return "format_error";
    case Status::kCheckpoint: return "invalid_checkpoint";
    case Status::kTooLarge: return "too_large";
    case Status::kMemory: return "out_of_memory";
    case Status::kInternal: return "internal_error";
  }
  return "unknown";
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SUPPORT_STATUS_H_
