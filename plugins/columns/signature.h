#ifndef PROXMESH_PLUGINS_COLUMNS_SIGNATURE_H_
#define PROXMESH_PLUGINS_COLUMNS_SIGNATURE_H_

#include <string>

#include "plugins/columns/data_set.h"
#include "support/lines.h"
#include "support/table.h"

namespace proxmesh::internal {

// The lines of a signature that come from the options alone.
TextList LossLines(const OptionValues& options);

// A few lines of name=value, which are equal for two data sets only if their
// coordinates and their losses mean the same.
std::string Signature(const DataSet& data, const OptionValues& options);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_SIGNATURE_H_
