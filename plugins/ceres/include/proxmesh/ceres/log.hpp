// The adapter's only contact with a logging library: the one that Ceres links,
// whatever a program has included. It never initializes that library.
#ifndef PROXMESH_CERES_LOG_HPP_
#define PROXMESH_CERES_LOG_HPP_

#include "ceres/version.h"
#include "proxmesh/cpp/solver.hpp"

// After 2.2, Ceres went from glog to Abseil. Abseil's prefixed macros leave the
// plain ones to a program that still uses glog.
#if CERES_VERSION_MAJOR * 100 + CERES_VERSION_MINOR > 202
#include "absl/log/absl_log.h"
#include "absl/log/absl_vlog_is_on.h"
#define PROXMESH_CERES_LOGGING(name) ABSL_##name
#else
#include "glog/logging.h"
#define PROXMESH_CERES_LOGGING(name) name
#endif

namespace proxmesh::detail {

inline bool IsVerbose() { return PROXMESH_CERES_LOGGING(VLOG_IS_ON)(1); }

inline void WriteLog(LogLevel level, const char* line) {
  if (level == LogLevel::kWarning) {
    PROXMESH_CERES_LOGGING(LOG)(WARNING) << line;
  } else {
    PROXMESH_CERES_LOGGING(LOG)(INFO) << line;
  }
}

}  // namespace proxmesh::detail

#undef PROXMESH_CERES_LOGGING

#endif  // PROXMESH_CERES_LOG_HPP_
