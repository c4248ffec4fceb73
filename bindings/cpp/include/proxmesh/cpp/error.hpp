#ifndef PROXMESH_CPP_ERROR_HPP_
#define PROXMESH_CPP_ERROR_HPP_

#include <cstdint>
#include <stdexcept>
#include <string>

#include "proxmesh/cpp/status.hpp"
#include "proxmesh/proxmesh.h"

namespace proxmesh {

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
