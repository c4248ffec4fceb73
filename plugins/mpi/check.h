// MPI's error codes as exceptions.
#ifndef PROXMESH_PLUGINS_MPI_CHECK_H_
#define PROXMESH_PLUGINS_MPI_CHECK_H_

#include <mpi.h>

#include "support/error.h"

namespace proxmesh::internal {

inline void CheckMpi(int code, const char* call) {
  if (code == MPI_SUCCESS) return;
  char text[MPI_MAX_ERROR_STRING] = "";
  int length = 0;
  MPI_Error_string(code, text, &length);
  Fail(Status::kTransport, call, " failed: ", text);
}

// After MPI_Finalize, nearly every other call would end the process.
inline bool MpiIsFinalized() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized != 0;
}

// Whether this is MPI's main thread, or MPI was started at `level` or above.
inline bool IsMainThreadOrLevel(int level) {
  int is_main = 0;
  MPI_Is_thread_main(&is_main);
  if (is_main != 0) return true;
  int provided = MPI_THREAD_SINGLE;
  MPI_Query_thread(&provided);
  return provided >= level;
}

// Why this thread may not call MPI now, or null.
inline const char* WhyMpiIsOffLimits() {
  if (MpiIsFinalized()) return "MPI is finalized";
  if (IsMainThreadOrLevel(MPI_THREAD_SERIALIZED)) return nullptr;
  return "only the thread that initialized MPI may use it; ask MPI_Init_thread "
         "for MPI_THREAD_SERIALIZED or more";
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_MPI_CHECK_H_
