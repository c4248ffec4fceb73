// The user's side of a callback: its data's lifetime, and its return code.
#ifndef PROXMESH_CAPI_USER_DATA_H_
#define PROXMESH_CAPI_USER_DATA_H_

#include <memory>
#include <utility>

#include "solver/base/log.h"
#include "support/guard.h"

namespace proxmesh::internal {

using UserData = std::shared_ptr<void>;

// Call it before anything that can fail: release then runs exactly once, even
// if this allocation is what fails.
inline UserData Adopt(void* user_data, proxmesh_release_fn release) {
  return {user_data, [release](void* data) {
            if (release != nullptr) release(data);
          }};
}

inline Log LogOf(proxmesh_log_fn callback, const UserData& data) {
  if (callback == nullptr) return {};
  return [callback, data](LogLevel level, const char* line) {
    callback(
        data.get(),
        level == LogLevel::kInfo ? PROXMESH_LOG_INFO : PROXMESH_LOG_WARNING,
        line);
  };
}

// Call it before a callback, so that an old message is not taken for its own.
void ForgetCallbackMessage();
// What the callback passed to proxmesh_set_last_error, or "".
const char* CallbackMessage();

// `who` names the callback.
template <typename... Who>
[[noreturn]] void FailCallback(int32_t code, const Who&... who) {
  const char* message = CallbackMessage();
  if (*message != '\0') Fail(Status::kCallback, who..., " failed: ", message);
  Fail(Status::kCallback, who..., " failed with code ", code);
}

// Calls a callback for which any code but ok is fatal.
template <typename Call, typename... Who>
void CallOrFail(const Call& call, const Who&... who) {
  ForgetCallbackMessage();
  const int32_t code = call();
  if (code != PROXMESH_CALLBACK_OK) FailCallback(code, who...);
}

// Calls one that may refuse its point, and returns whether it accepted it.
template <typename Call, typename... Who>
bool CallWithinDomain(const Call& call, const Who&... who) {
  ForgetCallbackMessage();
  const int32_t code = call();
  if (code == PROXMESH_CALLBACK_OUTSIDE_DOMAIN) return false;
  if (code != PROXMESH_CALLBACK_OK) FailCallback(code, who...);
  return true;
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_CAPI_USER_DATA_H_
