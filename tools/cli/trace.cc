#include "tools/cli/trace.h"

#include <cmath>

#include "tools/cli/results.h"

namespace proxmesh::internal::cli {
namespace {

struct Column {
  const char* name;
  Type type;
};

constexpr Column kMeasureColumns[] = {{"objective", Type::kDouble},
                                      {"stationarity", Type::kDouble},
                                      {"disagreement", Type::kDouble},
                                      {"gradient_norm", Type::kDouble}};
constexpr Column kCostColumns[] = {{"gradient_evaluations", Type::kInt},
                                   {"rounds", Type::kInt},
                                   {"bytes_sent", Type::kInt},
                                   {"solve_seconds", Type::kDouble}};

template <typename Columns>
std::string Cells(SolverOrPeer solver, const Columns& columns) {
  std::string cells;
  for (const Column& column : columns) {
    const Result result = SolverResult(solver, column.name, column.type);
    cells += ',';
    if (const auto* count = std::get_if<int64_t>(&result)) {
      AppendText(cells, *count);
    } else if (const auto* number = std::get_if<double>(&result)) {
      AppendText(cells, *number);
    }
  }
  return cells;
}

// -1 where there is none.
int64_t IterationNamed(SolverOrPeer solver, const char* name) {
  const double iteration = SolverNumber(solver, name);
  return std::isnan(iteration) ? -1 : static_cast<int64_t>(iteration);
}

}  // namespace

Trace::Trace(const std::string& path) : file_(path) {
  std::string header = "iteration";
  for (const Column& column : kMeasureColumns)
    header += Concat(",", column.name);
  for (const Column& column : kCostColumns) header += Concat(",", column.name);
  file_.Append(header + "\n");
}

void Trace::Observe(SolverOrPeer solver) {
  unmeasured_costs_.push_back(
      {IterationNamed(solver, "iterations"), Cells(solver, kCostColumns)});
  const int64_t measured = IterationNamed(solver, "measured_iteration");
  while (!unmeasured_costs_.empty() &&
         unmeasured_costs_.front().iteration <= measured) {
    if (unmeasured_costs_.front().iteration == measured) {
      Record(measured,
             Cells(solver, kMeasureColumns) + unmeasured_costs_.front().cells);
    }
    unmeasured_costs_.pop_front();
  }
}

void Trace::Commit(SolverOrPeer solver) {
  const int64_t measured = IterationNamed(solver, "measured_iteration");
  if (measured >= 0 && measured >= latest_.iteration) {
    Record(measured,
           Cells(solver, kMeasureColumns) + Cells(solver, kCostColumns));
  }
  file_.Append(latest_.cells);
  file_.Commit();
}

void Trace::Record(int64_t iteration, const std::string& cells) {
  if (iteration != latest_.iteration) file_.Append(latest_.cells);
  latest_ = {iteration, Concat(iteration, cells, "\n")};
}

}  // namespace proxmesh::internal::cli
