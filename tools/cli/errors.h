// The program's own failures and the libraries', as one kind.
#ifndef PROXMESH_TOOLS_CLI_ERRORS_H_
#define PROXMESH_TOOLS_CLI_ERRORS_H_

#include <optional>

#include "proxmesh/cpp/error.hpp"
#include "support/guard.h"

namespace proxmesh::internal::cli {

// What the step threw, if anything.
template <typename Step>
std::optional<Error> FailureOf(const Step& step) {
  try {
    step();
    return std::nullopt;
  } catch (const proxmesh::Error& error) {
    return Error(static_cast<Status>(error.status()), error.what());
  } catch (...) {
    const Failure failure = CurrentFailure();
    return Error(failure.status, failure.message);
  }
}

// Runs the step, and fails with `reword(message)` in place of its message.
template <typename Step, typename Reword>
void Reworded(const Step& step, const Reword& reword) {
  if (const auto error = FailureOf(step)) {
    Fail(error->status(), reword(std::string(error->what())));
  }
}

inline std::string Replaced(std::string text, const std::string& old_part,
                            const std::string& new_part) {
  for (size_t at = 0; (at = text.find(old_part, at)) != text.npos;
       at += new_part.size()) {
    text.replace(at, old_part.size(), new_part);
  }
  return text;
}

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_ERRORS_H_
