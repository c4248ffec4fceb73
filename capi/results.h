// Hands a result by name to the caller, for a solver or a peer.
#ifndef PROXMESH_CAPI_RESULTS_H_
#define PROXMESH_CAPI_RESULTS_H_

#include <string>
#include <utility>

#include "solver/driver/results.h"
#include "support/error.h"

namespace proxmesh::internal {

template <typename Owner>
Result PresentResult(const Owner& owner, const char* name, Type type) {
  const auto& results = ResultsOf(owner);
  results.table().Find(name, type);
  Result result = results.Get(owner, name);
  if (std::holds_alternative<std::monostate>(result)) {
    Fail(Status::kUnavailable, "this solve has no result ", name);
  }
  return result;
}

template <typename Owner>
void CopyResult(const Owner& owner, const char* name, int64_t* value) {
  NotNull(value, "value");
  *value = std::get<int64_t>(PresentResult(owner, name, Type::kInt));
}

template <typename Owner>
void CopyResult(const Owner& owner, const char* name, double* value) {
  NotNull(value, "value") = kAbsent;
  const Result result = PresentResult(owner, name, Type::kDouble);
  const auto* whole = std::get_if<int64_t>(&result);
  *value =
      whole != nullptr ? static_cast<double>(*whole) : std::get<double>(result);
}

// `text` keeps the string.
template <typename Owner>
void CopyResult(const Owner& owner, const char* name, std::string& text,
                const char** value) {
  NotNull(value, "value") = "";
  text = std::get<std::string>(PresentResult(owner, name, Type::kString));
  *value = text.c_str();
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_CAPI_RESULTS_H_
