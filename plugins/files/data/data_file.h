#ifndef PROXMESH_PLUGINS_FILES_DATA_DATA_FILE_H_
#define PROXMESH_PLUGINS_FILES_DATA_DATA_FILE_H_

#include <string>

#include "plugins/files/rows/raw_data.h"
#include "support/table.h"

namespace proxmesh::internal {

// Reads a LIBSVM or CSV file, with its columns in the target's order.
RawData ReadDataFile(const std::string& path, const OptionValues& options,
                     KeptAgents agents, Target target);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_DATA_FILE_H_
