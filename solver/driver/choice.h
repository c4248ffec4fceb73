// Which method runs, and whether it may.
#ifndef PROXMESH_SOLVER_DRIVER_CHOICE_H_
#define PROXMESH_SOLVER_DRIVER_CHOICE_H_

#include <memory>
#include <string>

#include "solver/methods/method.h"

namespace proxmesh::internal {

struct Choice {
  std::string name;
  std::string reason;
};

// Resolves "auto", and refuses a method that would be wrong here. `resumed` is
// the method of a checkpoint that is being loaded, or empty.
Choice ChooseMethod(const Context& context, const std::string& resumed);

std::unique_ptr<Method> MakeMethod(const std::string& name, Context& context);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_CHOICE_H_
