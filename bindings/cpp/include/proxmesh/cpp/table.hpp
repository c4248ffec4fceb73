// The names of options, results and graph properties.
#ifndef PROXMESH_CPP_TABLE_HPP_
#define PROXMESH_CPP_TABLE_HPP_

#include <string>
#include <vector>

#include "proxmesh/cpp/handle.hpp"
#include "proxmesh/peer.h"

namespace proxmesh {

enum class Table : int32_t {
  kOptions = PROXMESH_TABLE_OPTIONS,
  kResults = PROXMESH_TABLE_RESULTS,
  kGraph = PROXMESH_TABLE_GRAPH,
  kPeerOptions = PROXMESH_TABLE_PEER_OPTIONS,
  kPeerResults = PROXMESH_TABLE_PEER_RESULTS,
};

struct TableEntry {
  std::string name;
  std::string type;  // "int", "double" or "string"
  std::string default_value;
  std::string range;
  std::string help;
};

namespace detail {

template <typename GetSize, typename GetField>
std::vector<TableEntry> ReadTable(Table table, GetSize get_size,
                                  GetField get_field) {
  const auto id = static_cast<int32_t>(table);
  const auto size = Get<int32_t>(get_size, id);
  std::vector<TableEntry> entries;
  for (int32_t index = 0; index < size; ++index) {
    const auto field = [&](const char* name) {
      return Get<const char*>(get_field, id, index, name);
    };
    entries.push_back({field("name"), field("type"), field("default"),
                       field("range"), field("help")});
  }
  return entries;
}

}  // namespace detail

inline std::vector<TableEntry> Entries(Table table) {
  return detail::ReadTable(table, proxmesh_table_size, proxmesh_table_get);
}

}  // namespace proxmesh

#endif  // PROXMESH_CPP_TABLE_HPP_
