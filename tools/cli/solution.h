#ifndef PROXMESH_TOOLS_CLI_SOLUTION_H_
#define PROXMESH_TOOLS_CLI_SOLUTION_H_

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/data.h"
#include "tools/cli/outputs.h"
#include "tools/cli/results.h"

namespace proxmesh::internal::cli {

// After other errors the estimates are not worth an earlier solution's place.
constexpr bool LeavesGoodEstimates(int32_t status) {
  return status >= 0 || status == PROXMESH_ERROR_IO ||
         status == PROXMESH_ERROR_TIMEOUT || status == PROXMESH_ERROR_TRANSPORT;
}

// The coefficients in a file that --solution wrote.
std::vector<double> ReadSolution(const std::string& path);
// The solver's x that has these coefficients. It sets the model's solution.
std::vector<double> PointOf(const std::vector<double>& coefficients,
                            LinearModel& model, const Flags& flags);

// Scores a solver's x on the test rows, and writes --solution and --model. Each
// failure goes to `results`, and does not keep the rest from being written.
void UseSolution(const std::vector<double>& x, Data& data, Outputs& outputs,
                 Results& results);

// As JSON, or else a report if the solve `ended` without an error.
void PrintResults(const Flags& flags, bool ended, const Data& data,
                  const std::optional<Outputs>& outputs,
                  const Results& results);

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_SOLUTION_H_
