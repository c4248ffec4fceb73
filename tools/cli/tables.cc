#include "tools/cli/tables.h"

#include <string_view>

#include "proxmesh/linear.h"
#include "support/guard.h"

namespace proxmesh::internal::cli {
namespace {

Type TypeNamed(std::string_view name) {
  if (name == "int") return Type::kInt;
  return name == "double" ? Type::kDouble : Type::kString;
}

}  // namespace

std::vector<Entry> ReadEntries(decltype(proxmesh_table_size) get_size,
                               decltype(proxmesh_table_get) get,
                               int32_t table) {
  int32_t size = 0;
  ThrowIfError(get_size(table, &size));
  std::vector<Entry> entries;
  for (int32_t index = 0; index < size; ++index) {
    const auto field = [&](const char* name) {
      const char* text = nullptr;
      ThrowIfError(get(table, index, name, &text));
      return text;
    };
    entries.push_back({field("name"), TypeNamed(field("type")),
                       field("default"), field("range"), field("help")});
  }
  return entries;
}

std::vector<Entry> SolverEntries(int32_t table) {
  return ReadEntries(proxmesh_table_size, proxmesh_table_get, table);
}

std::vector<Entry> LinearEntries(int32_t table) {
  return ReadEntries(proxmesh_linear_table_size, proxmesh_linear_table_get,
                     table);
}

}  // namespace proxmesh::internal::cli
