#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_FILE_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_FILE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "plugins/files/graphs/graph_links.h"

namespace proxmesh::internal {

struct GraphFile {
  int32_t num_agents = 0;
  RoundLinks links;
  std::string labels;   // Each agent's, one a line.
  std::string reading;  // How the file was read.
};

// `columns` is a ColumnChoice.
GraphFile ReadGraphFile(const std::string& path, std::string_view columns,
                        bool directed);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_FILE_H_
