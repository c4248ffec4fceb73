// From rows as they were found to the features of a description.
#ifndef PROXMESH_PLUGINS_COLUMNS_ENCODE_H_
#define PROXMESH_PLUGINS_COLUMNS_ENCODE_H_

#include "plugins/columns/data_set.h"
#include "plugins/files/rows/raw_data.h"
#include "support/table.h"

namespace proxmesh::internal {

// Rows that were surveyed for this target. Keeps those of `agents`.
DataSet Encode(RawData raw, const OptionValues& options, Target target,
               KeptAgents agents);

// One site's rows, by the description of all sites. They are for `agents`.
// Leaves the rows alone if it refuses the description.
DataSet EncodeSite(RawData& raw, const OptionValues& options,
                   const Description& pooled, KeptAgents agents);

// The facts of a description, without any rows.
DataSet WithoutRows(const Description& description,
                    const OptionValues& options);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_ENCODE_H_
