#ifndef PROXMESH_TOOLS_CLI_TRACE_H_
#define PROXMESH_TOOLS_CLI_TRACE_H_

#include <deque>
#include <string>

#include "tools/cli/output_file.h"
#include "tools/cli/results.h"

namespace proxmesh::internal::cli {

// A CSV row for each iteration that the solver measures. A measurement may
// arrive some iterations late, and is paired with the costs at its own.
class Trace {
 public:
  explicit Trace(const std::string& path);

  // Before the run, and after each iteration.
  void Observe(SolverOrPeer solver);
  // Adds the final results as the last row.
  void Commit(SolverOrPeer solver);

  const OutputFile& file() const { return file_; }

 private:
  struct Row {
    int64_t iteration;
    std::string cells;
  };

  void Record(int64_t iteration, const std::string& cells);

  OutputFile file_;
  std::deque<Row> unmeasured_costs_;
  // Held back, since the final results may describe the same iteration.
  Row latest_ = {-1, ""};
};

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_TRACE_H_
