#include "solver/driver/report.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "solver/driver/results.h"

namespace proxmesh::internal {
namespace {

// Right-aligns a number; printf would follow the locale.
template <typename Number, typename... Format>
void AppendCell(char*& end, int64_t width, Number number, Format... format) {
  char digits[40] = "-";
  const int64_t size =
      std::isnan(static_cast<double>(number))
          ? 1
          : std::to_chars(digits, digits + 40, number, format...).ptr - digits;
  end = std::fill_n(end, std::max<int64_t>(1, width - size), ' ');
  end = std::copy_n(digits, size, end);
}

std::string Residuals(const Solver& solver) {
  const Measures& measures = solver.progress().measures;
  return Concat("stationarity ", Scientific(measures.stationarity),
                " and disagreement ", Scientific(measures.disagreement));
}

std::string ExplainConvergence(const Solver& solver) {
  const Settings& settings = solver.setup().settings;
  switch (solver.progress().criterion) {
    case Criterion::kRelativeStep:
      return Concat(
          "converged: the Newton step changes no coordinate by more "
          "than ",
          settings.relative_step_tolerance, " of itself");
    case Criterion::kRelativeDecrease:
      return Concat("converged: the predicted decrease is below ",
                    settings.relative_decrease_tolerance, " of the objective");
    case Criterion::kAnyUnits:
      return Concat("converged: ", Residuals(solver),
                    " are within the tolerance ", settings.tolerance,
                    ", and no step gains a share of the objective that counts");
    default:
      return Concat("converged: ", Residuals(solver),
                    " are within the tolerance ", settings.tolerance);
  }
}

void AppendLine(std::string& report, std::string_view name,
                const std::string& value) {
  report += Concat("  ", name, std::string(29 - name.size(), ' '), value, "\n");
}

void AppendResults(std::string& report, const Solver& solver, const char* title,
                   std::initializer_list<const char*> names) {
  report += Concat(title, "\n");
  for (const char* name : names) {
    const Result result = GetResult(solver, ResultTable().Find(name));
    const auto* real = std::get_if<double>(&result);
    if (real != nullptr) {
      const bool exact = std::strcmp(name, "objective") == 0;
      AppendLine(report, name, exact ? Concat(*real) : Scientific(*real));
    } else if (const auto* whole = std::get_if<int64_t>(&result)) {
      AppendLine(report, name, Concat(*whole));
    } else if (const auto* text = std::get_if<std::string>(&result)) {
      AppendLine(report, name, *text);
    }
  }
}

}  // namespace

const char* TableHeader() {
  return "    iter           objective  stationarity  disagreement      step"
         "   passes      rounds  seconds";
}

std::array<char, 256> TableRow(const Solver& solver) {
  constexpr auto kScientific = std::chars_format::scientific;
  const Progress& progress = solver.progress();
  std::array<char, 256> row = {};
  char* end = row.data();
  AppendCell(end, 8, progress.measured_iteration);
  AppendCell(end, 20, progress.measures.objective, kScientific, 11);
  AppendCell(end, 14, progress.measures.stationarity, kScientific, 2);
  AppendCell(end, 14, progress.measures.disagreement, kScientific, 2);
  AppendCell(end, 10, progress.step, kScientific, 2);
  AppendCell(end, 9, progress.counters.gradient_evaluations);
  AppendCell(end, 12, progress.counters.rounds);
  AppendCell(end, 9, solver.solve_seconds(), std::chars_format::fixed, 3);
  return row;
}

std::string Explain(const Solver& solver, int32_t requester) {
  const Setup& setup = solver.setup();
  const Placement& placement = setup.mailbox.placement();
  const std::string at = " at " + Residuals(solver);
  switch (solver.status()) {
    case Status::kOk: return ExplainConvergence(solver);
    case Status::kPrecisionLimit:
      return "no step gains more than the noise of the loss" + at;
    case Status::kIterationLimit:
      return Concat("reached max_iterations = ", setup.settings.max_iterations,
                    at);
    case Status::kRoundLimit:
      return Concat("reached max_rounds = ", setup.settings.max_rounds, at);
    case Status::kTimeLimit:
      return Concat("reached max_seconds = ", setup.settings.max_seconds, at);
    case Status::kStopped:
      return Concat("stopped by the user",
                    placement.distributed()
                        ? " on " + placement.Name(placement.HostOf(requester))
                        : "",
                    at);
    case Status::kStalled: return "stalled" + at;
    default: return "no step along the model lowers the objective" + at;
  }
}

std::string BriefReport(const Solver& solver) {
  if (solver.engine() == nullptr || solver.status() == Status::kRunning) {
    return *solver.message() != '\0' ? solver.message() : "not finished";
  }
  const Counters& counters = solver.progress().counters;
  return Concat(solver.engine()->choice().name, ", ", counters.iterations,
                " iterations, ", counters.gradient_evaluations, " passes, ",
                counters.rounds, " rounds; ", solver.message());
}

std::string FullReport(const Solver& solver) {
  const Setup& setup = solver.setup();
  std::string report = "Problem\n";
  AppendLine(report, "dimension", Concat(setup.problem->dimension));
  AppendLine(report, "agents", Concat(setup.problem->num_agents));
  AppendLine(report, "processes",
             Concat(setup.mailbox.placement().num_processes()));
  AppendLine(report, "regularizer", setup.problem->regularizer.Describe());
  AppendLine(report, "graph", setup.sequence->Describe());
  std::string given;
  for (int32_t i = 0; i < setup.options.table().size(); ++i) {
    const char* name = setup.options.table()[i].name;
    if (setup.options.Given(name)) {
      AppendLine(given, name, setup.options.Text(name));
    }
  }
  if (!given.empty()) report += "Options given\n" + given;
  AppendResults(report, solver, "Used",
                {"method", "method_reason", "curvature_model", "step"});
  AppendResults(
      report, solver, "Work",
      {"iterations", "gradient_evaluations", "rounds", "monitor_rounds",
       "bytes_sent", "loss_seconds", "exchange_seconds", "solve_seconds"});
  AppendResults(report, solver, "Result",
                {"objective", "stationarity", "disagreement", "nonzeros",
                 "status", "message"});
  return report;
}

}  // namespace proxmesh::internal
