// A solve in words: the iteration table, the outcome, and the final report.
#ifndef PROXMESH_SOLVER_DRIVER_REPORT_H_
#define PROXMESH_SOLVER_DRIVER_REPORT_H_

#include <array>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>

#include "solver/driver/results.h"
#include "solver/driver/solve.h"

namespace proxmesh::internal {

const char* TableHeader();
// The latest measurement. Allocates nothing.
std::array<char, 256> TableRow(const Solve& solve);

// Why a run ended without an error. `requester` names who asked for it, or is
// empty.
std::string Explain(const Solve& solve, const std::string& requester);

// A full report. It opens with the problem, to which lines may be added.
class Report {
 public:
  using Getter = std::function<Result(const char* name)>;

  Report(const Solve& solve, Getter get);

  void AddLine(std::string_view name, const std::string& value);
  void AddGivenOptions();
  void AddResults(const char* title, std::initializer_list<const char*> names);
  const std::string& text() const { return text_; }

 private:
  const Solve& solve_;
  Getter get_;
  std::string text_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_REPORT_H_
