#include "solver/driver/results.h"

#include <array>
#include <cmath>
#include <iterator>

#include "solver/driver/report.h"
#include "solver/driver/solver.h"
#include "solver/driver/warnings.h"

namespace proxmesh::internal {
namespace {

Result Known(double value) { return std::isnan(value) ? Result() : value; }

template <double Measures::*kField>
Result Measured(const Solver& solver) {
  return Known(solver.progress().measures.*kField);
}

template <auto kField>
Result Counted(const Solver& solver) {
  return solver.progress().counters.*kField;
}

template <std::string Choice::*kField>
Result Chosen(const Solver& solver) {
  if (solver.engine() == nullptr) return {};
  return solver.engine()->choice().*kField;
}

Result StatusText(const Solver& solver) {
  if (solver.status() == Status::kOk) return "converged";
  if (solver.status() == Status::kRunning && solver.engine() == nullptr) {
    return "not_started";
  }
  return StatusName(solver.status());
}

Result CriterionText(const Solver& solver) {
  if (solver.status() != Status::kOk) return {};
  switch (solver.progress().criterion) {
    case Criterion::kRelativeStep: return "relative_step_tolerance";
    case Criterion::kRelativeDecrease: return "relative_decrease_tolerance";
    default: return "tolerance";
  }
}

Result CurvatureModel(const Solver& solver) {
  const Engine* engine = solver.engine();
  if (engine == nullptr || engine->choice().name != "newton") return {};
  return engine->context().plan.Name();
}

Result Nonzeros(const Solver& solver) {
  Vector x(solver.setup().problem->dimension);
  solver.GetSolution(x.data());
  return int64_t{(x.array() != 0).count()};
}

Result WarningLines(const Solver& solver) {
  std::string lines;
  for (const std::string& warning : Warnings(solver)) {
    lines += Concat(lines.empty() ? "" : "\n", warning);
  }
  return lines;
}

struct Row {
  const char* name;
  Type type;
  const char* help;
  Result (*get)(const Solver&);
};

constexpr Row kRows[] = {
    {"status", Type::kString,
     "converged, not_started, or the name of another status.", StatusText},
    {"message", Type::kString, "Why the run ended.",
     [](const Solver& s) -> Result { return s.message(); }},
    {"method", Type::kString, "The method that ran.", Chosen<&Choice::name>},
    {"method_reason", Type::kString, "Why that method.",
     Chosen<&Choice::reason>},
    {"criterion", Type::kString,
     "The option by whose test the solve converged.", CriterionText},
    {"objective", Type::kDouble,
     "The mean loss plus the regularizer; absent without values.",
     Measured<&Measures::objective>},
    {"stationarity", Type::kDouble,
     "The largest entry of |x - prox(x - gradient)|, with a unit step.",
     Measured<&Measures::stationarity>},
    {"disagreement", Type::kDouble,
     "The largest distance of an estimate's entry from the agents' mean.",
     Measured<&Measures::disagreement>},
    {"gradient_norm", Type::kDouble, "The 2-norm of the mean loss's gradient.",
     Measured<&Measures::gradient_norm>},
    {"largest_useful_weight", Type::kDouble,
     "If the solution is all zero, the regularizer weight from which it is so.",
     Measured<&Measures::largest_useful_weight>},
    {"nonzeros", Type::kInt, "Entries of the solution that are not zero.",
     Nonzeros},
    {"iterations", Type::kInt, "Iterations done.",
     Counted<&Counters::iterations>},
    {"measured_iteration", Type::kInt,
     "The iteration that the objective and the residuals describe.",
     [](const Solver& s) {
       const int64_t iteration = s.progress().measured_iteration;
       return iteration < 0 ? Result() : iteration;
     }},
    {"gradient_evaluations", Type::kInt,
     "Passes over each agent's loss, line searches and checks included.",
     Counted<&Counters::gradient_evaluations>},
    {"rounds", Type::kInt, "Rounds of the method.", Counted<&Counters::rounds>},
    {"monitor_rounds", Type::kInt, "Further rounds spent on measuring alone.",
     Counted<&Counters::monitor_rounds>},
    {"bytes_sent", Type::kInt,
     "Payload from agent to agent, over all agents, within a process too.",
     Counted<&Counters::bytes_sent>},
    {"step", Type::kDouble,
     "The step size; for newton, the last step's share of a full one.",
     [](const Solver& s) { return Known(s.progress().step); }},
    {"solve_seconds", Type::kDouble, "Time in the solver, in this process.",
     [](const Solver& s) -> Result { return s.solve_seconds(); }},
    {"loss_seconds", Type::kDouble, "The part of it spent in the losses.",
     Counted<&Counters::loss_seconds>},
    {"exchange_seconds", Type::kDouble,
     "The part of it spent in the transport.",
     [](const Solver& s) -> Result {
       return s.setup().mailbox.exchange_seconds();
     }},
    {"resumed_at", Type::kInt, "The iteration of the loaded checkpoint, or 0.",
     [](const Solver& s) -> Result { return s.resumed_at(); }},
    {"warnings", Type::kString, "Likely mistakes and what to try, one a line.",
     WarningLines},
    {"brief_report", Type::kString, "The solve in one line.",
     [](const Solver& s) -> Result { return BriefReport(s); }},
    {"report", Type::kString, "The solve in full.",
     [](const Solver& s) -> Result { return FullReport(s); }},
    {"curvature_model", Type::kString,
     "newton's matrix: first_pass, diagonal or every_pass from the losses' "
     "scatter, gauss_newton from their curvature, or else bfgs or "
     "limited_bfgs.",
     CurvatureModel},
};

constexpr auto kEntries = [] {
  std::array<Entry, std::size(kRows)> entries = {};
  for (size_t i = 0; i < entries.size(); ++i) {
    entries[i] = {kRows[i].name, kRows[i].type, "", "", kRows[i].help};
  }
  return entries;
}();

}  // namespace

Table ResultTable() { return {"result", kEntries.data(), kEntries.size()}; }

Result GetResult(const Solver& solver, int32_t index) {
  return kRows[index].get(solver);
}

}  // namespace proxmesh::internal
