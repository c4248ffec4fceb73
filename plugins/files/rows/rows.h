// Rows of data in memory.
#ifndef PROXMESH_PLUGINS_FILES_ROWS_ROWS_H_
#define PROXMESH_PLUGINS_FILES_ROWS_ROWS_H_

#include <cmath>
#include <cstdint>
#include <vector>

#include "plugins/files/base/bulk_vector.h"

namespace proxmesh::internal {

// Consecutive rows in compressed sparse row form, a few hundred kilobytes of
// them, so that a consumer can free one block as it repacks the next. Columns
// rise within a row, values are finite and not zero, and a block has at least
// one row. It may hold rows of several agents.
struct RowBlock {
  int32_t rows() const { return static_cast<int32_t>(labels.size()); }
  double value(int32_t entry) const {
    return values.empty() ? 1.0 : values[entry];
  }
  double Margin(int32_t row, const double* x, double intercept) const {
    double margin = intercept;
    for (int32_t k = starts[row]; k < starts[row + 1]; ++k) {
      margin += value(k) * x[columns[k]];
    }
    return margin;
  }

  BulkVector<double> labels;  // +1 or -1 in classification.
  // Row r is entries starts[r] to starts[r + 1] - 1.
  BulkVector<int32_t> starts;
  BulkVector<int32_t> columns;
  BulkVector<double> values;  // Empty when every value is 1.
};

// The first row of an agent; with agent == num_agents, the end of the last.
inline int64_t FirstRowOfAgent(int64_t total_rows, int32_t num_agents,
                               int32_t agent) {
  return total_rows / num_agents * agent +
         total_rows % num_agents * agent / num_agents;
}

// Agents first to first + count - 1, out of num_agents.
struct KeptAgents {
  int64_t FirstRow(int64_t total_rows) const {
    return FirstRowOfAgent(total_rows, num_agents, first);
  }
  int64_t EndRow(int64_t total_rows) const {
    return FirstRowOfAgent(total_rows, num_agents, first + count);
  }
  // Then the rows suit a problem with any number of agents.
  bool all() const { return count == num_agents; }

  int32_t num_agents = 1;
  int32_t first = 0;
  int32_t count = 1;
};

// The rows that this process keeps of a data set. An intercept is not stored.
struct Rows {
  // The number of rows of agent kept.first + k.
  int64_t OfAgent(KeptAgents kept, int32_t k) const {
    const KeptAgents one = is_site
                               ? KeptAgents{kept.count, k, 1}
                               : KeptAgents{kept.num_agents, kept.first + k, 1};
    const int64_t dealt = is_site ? kept_rows : total_rows;
    return one.EndRow(dealt) - one.FirstRow(dealt);
  }
  int64_t CountLabeled() const {
    int64_t count = kept_rows;
    for (const RowBlock& block : blocks) {
      for (const double label : block.labels) count -= std::isnan(label);
    }
    return count;
  }

  std::vector<RowBlock> blocks;
  KeptAgents agents;
  int64_t total_rows = 0;  // Kept or not.
  int64_t first_row = 0;   // The first kept.
  int64_t kept_rows = 0;
  int64_t entries = 0;  // In the kept rows.
  int64_t features = 0;
  // The kept rows are all that the kept agents have, whatever their number.
  bool is_site = false;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_ROWS_ROWS_H_
