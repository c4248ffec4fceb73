// The libraries' tables of names, read at run time.
#ifndef PROXMESH_TOOLS_CLI_TABLES_H_
#define PROXMESH_TOOLS_CLI_TABLES_H_

#include <cstdint>
#include <vector>

#include "proxmesh/proxmesh.h"
#include "support/table.h"

namespace proxmesh::internal::cli {

// `table` is a PROXMESH_TABLE_ constant.
std::vector<Entry> ReadEntries(decltype(proxmesh_table_size) get_size,
                               decltype(proxmesh_table_get) get, int32_t table);
std::vector<Entry> SolverEntries(int32_t table);
std::vector<Entry> LinearEntries(int32_t table);

inline Table TableOf(const char* noun, const std::vector<Entry>& entries) {
  return {noun, entries.data(), static_cast<int32_t>(entries.size())};
}

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_TABLES_H_
