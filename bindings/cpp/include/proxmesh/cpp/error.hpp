#ifndef PROXMESH_CPP_ERROR_HPP_
#define PROXMESH_CPP_ERROR_HPP_

#include <cstdint>
#include <stdexcept>
#include <string>

#include "proxmesh/proxmesh.h"

namespace proxmesh {

enum class Status : int32_t {
  kOk = PROXMESH_OK,
  kRunning = PROXMESH_RUNNING,
  kPrecisionLimit = PROXMESH_PRECISION_LIMIT,
  kIterationLimit = PROXMESH_ITERATION_LIMIT,
  kRoundLimit = PROXMESH_ROUND_LIMIT,
  kTimeLimit = PROXMESH_TIME_LIMIT,
  kStopped = PROXMESH_STOPPED,
  kStalled = PROXMESH_STALLED,
  kSearchFailed = PROXMESH_SEARCH_FAILED,
  kPartial = PROXMESH_PARTIAL,
  kArgument = PROXMESH_ERROR_ARGUMENT,
  kState = PROXMESH_ERROR_STATE,
  kUnavailable = PROXMESH_ERROR_UNAVAILABLE,
  kGraph = PROXMESH_ERROR_GRAPH,
  kMethod = PROXMESH_ERROR_METHOD,
  kCallback = PROXMESH_ERROR_CALLBACK,
  kNotFinite = PROXMESH_ERROR_NOT_FINITE,
  kDomain = PROXMESH_ERROR_DOMAIN,
  kGradient = PROXMESH_ERROR_GRADIENT,
  kMismatch = PROXMESH_ERROR_MISMATCH,
  kTimeout = PROXMESH_ERROR_TIMEOUT,
  kTransport = PROXMESH_ERROR_TRANSPORT,
  kAborted = PROXMESH_ERROR_ABORTED,
  kIo = PROXMESH_ERROR_IO,
  kFormat = PROXMESH_ERROR_FORMAT,
  kCheckpoint = PROXMESH_ERROR_CHECKPOINT,
  kTooLarge = PROXMESH_ERROR_TOO_LARGE,
  kMemory = PROXMESH_ERROR_MEMORY,
  kInternal = PROXMESH_ERROR_INTERNAL,
};

inline const char* StatusName(Status status) {
  return proxmesh_status_name(static_cast<int32_t>(status));
}

// Whether a solve that ended so went as far as it was asked or able to.
inline bool IsSolved(Status status) {
  return status == Status::kOk || status == Status::kPrecisionLimit;
}

inline const char* Version() { return proxmesh_version(); }

// A negative status, with its message.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

// A loss throws this to ask for a shorter step.
class OutsideDomain : public std::domain_error {
 public:
  OutsideDomain() : std::domain_error("outside the domain") {}
};

// For calls made on a raw handle: throws the error, or returns the status.
inline Status Check(int32_t code) {
  const auto status = static_cast<Status>(code);
  if (code < 0) throw Error(status, proxmesh_last_error());
  return status;
}

}  // namespace proxmesh

#endif  // PROXMESH_CPP_ERROR_HPP_
