#ifndef PROXMESH_PLUGINS_COLUMNS_DATA_SET_H_
#define PROXMESH_PLUGINS_COLUMNS_DATA_SET_H_

#include <cstdint>
#include <string>
#include <vector>

#include "plugins/columns/units.h"
#include "plugins/files/rows/description.h"
#include "plugins/files/rows/rows.h"

namespace proxmesh::internal {

// How a file or the arrays were understood.
struct Schema {
  std::string format;  // "libsvm", "csv", "dense" or "sparse".
  // The labels taken as -1 and +1, in this order. Empty in regression. A class
  // that never occurred has an empty name.
  std::vector<std::string> classes;
  int32_t index_base = 1;
  // Of a CSV file's label: its column from 0, and the name that a header gave.
  int32_t label_column = 0;
  std::string label_name;
};

struct DataSet {
  Rows rows;
  Schema schema;
  Description description;  // What encoded the rows.
  Units units;
  std::vector<int64_t> dropped;  // The places of rows that were not kept.
  // What option missing did, at all sites if the rows are a site's.
  int64_t dropped_rows = 0;
  int64_t filled_values = 0;
  std::string fingerprint;            // Of a file of which only a part is kept.
  std::vector<std::string> warnings;  // Of the reading.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_DATA_SET_H_
