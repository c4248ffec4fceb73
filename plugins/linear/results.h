// The facts of LinearResultTable.
#ifndef PROXMESH_PLUGINS_LINEAR_RESULTS_H_
#define PROXMESH_PLUGINS_LINEAR_RESULTS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "plugins/linear/model.h"

namespace proxmesh::internal {

int64_t IntResult(const proxmesh_linear& model, std::string_view name);
const std::string& TextResult(const proxmesh_linear& model, const char* name);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_RESULTS_H_
