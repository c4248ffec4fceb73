#ifndef PROXMESH_PLUGINS_FILES_DATA_CSV_HEADER_H_
#define PROXMESH_PLUGINS_FILES_DATA_CSV_HEADER_H_

#include "plugins/files/data/csv_sample.h"

namespace proxmesh::internal {

// Takes the titles and the header off the top of the sample's rows. A line that
// may be a faulty row stays a row, so that parsing refuses it.
void SeparateHeader(const TextFile& file, const OptionValues& options,
                    Target target, CsvSample& sample);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_CSV_HEADER_H_
