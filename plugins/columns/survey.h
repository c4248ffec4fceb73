#ifndef PROXMESH_PLUGINS_COLUMNS_SURVEY_H_
#define PROXMESH_PLUGINS_COLUMNS_SURVEY_H_

#include "plugins/files/rows/raw_data.h"
#include "support/table.h"

namespace proxmesh::internal {

// Whether the options ask for sums over the rows, or drop some. Then a reader
// keeps them all, and an agent's share is cut afterwards.
bool NeedsAllRows(const OptionValues& options);

// Refuses what cannot be used, drops the rows that option missing does not
// keep, and completes the description from the others.
void Survey(const OptionValues& options, Target target, RawData& raw);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_SURVEY_H_
