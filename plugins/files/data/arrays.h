// Data sets from the caller's arrays, laid out as linear.h describes.
#ifndef PROXMESH_PLUGINS_FILES_DATA_ARRAYS_H_
#define PROXMESH_PLUGINS_FILES_DATA_ARRAYS_H_

#include <cstdint>
#include <string>

#include "plugins/files/rows/raw_data.h"
#include "support/table.h"

namespace proxmesh::internal {

// How to take the arrays.
struct ArrayRequest {
  const OptionValues& options;
  const std::string& names;  // As proxmesh_linear_set_names has them.
  KeptAgents agents;
  Target target;
};

RawData DenseData(const ArrayRequest& request, int64_t rows, int64_t features,
                  const double* values, const double* labels);

RawData SparseData(const ArrayRequest& request, int64_t rows, int64_t features,
                   const int64_t* row_starts, const int32_t* columns,
                   const double* values, const double* labels);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_ARRAYS_H_
