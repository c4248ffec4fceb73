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
    default:
      return Concat("converged: ", Residuals(solver),
                    " are within the tolerance ", settings.tolerance);
  }
}

std::string Advice(const Solver& solver) {
  const Settings& settings = solver.setup().settings;
  const std::string& method = solver.engine()->choice().name;
  if (solver.status() == Status::kSearchFailed) {
    return "run the gradient checker, or loosen the tolerance if the loss is "
           "noisy or not smooth";
  }
  if (method == "prox-dgd" ||
      (method == "dpg" && settings.consensus_schedule == "fixed")) {
    return "this method settles near a critical point, not at one; try "
           "method=auto or a shorter step";
  }
  if (solver.status() == Status::kStalled && method == "newton") {
    return "center and scale the variables, or loosen the tolerance";
  }
  if (solver.status() == Status::kStalled) {
    return settings.step > 0
               ? "try a shorter step, or leave it automatic"
               : "loosen the tolerance, or run the gradient checker";
  }
  const char* remedy = settings.checkpoint.empty()
                           ? "continue the run"
                           : "resume from the checkpoint";
  if (solver.status() == Status::kIterationLimit)
    remedy = "raise max_iterations";
  if (solver.status() == Status::kRoundLimit) remedy = "raise max_rounds";
  if (solver.status() == Status::kTimeLimit) remedy = "raise max_seconds";
  return Concat(remedy, settings.method == "auto" || method == "newton"
                            ? ", or loosen the tolerance"
                            : ", loosen the tolerance, or try method=auto");
}

// The help of an option that only some methods have begins with their name.
bool AppliesTo(const Entry& option, const std::string& method) {
  const std::string_view help = option.help;
  const std::string_view scope = help.substr(0, help.find(':'));
  if (scope == "Gossip methods") return method != "newton";
  return scope == method ||
         (scope != "newton" && scope != "next" && scope != "dpg");
}

void WarnOfUnusedOptions(const Solver& solver,
                         std::vector<std::string>& warnings) {
  const OptionValues& options = solver.setup().options;
  const OptionValues defaults(options.table());
  const std::string& method = solver.engine()->choice().name;
  for (int32_t i = 0; i < options.table().size(); ++i) {
    const Entry& option = options.table()[i];
    if (options.Text(option.name) != defaults.Text(option.name) &&
        !AppliesTo(option, method)) {
      warnings.push_back(Concat("the option ", option.name,
                                " has no effect on the method ", method));
    }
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
      return "the predicted decrease is below rounding" + at;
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

std::vector<std::string> Warnings(const Solver& solver) {
  std::vector<std::string> warnings;
  if (solver.engine() != nullptr) WarnOfUnusedOptions(solver, warnings);
  const Status status = solver.status();
  const double weight = solver.progress().measures.largest_useful_weight;
  if (status > Status::kPrecisionLimit) {
    warnings.push_back(Concat("stopped short of the tolerance ",
                              solver.setup().settings.tolerance, ": ",
                              Advice(solver)));
  } else if ((status == Status::kOk || status == Status::kPrecisionLimit) &&
             weight > 0) {
    warnings.push_back(Concat(
        "the solution is all zero where it is penalized, because the "
        "regularizer's weight is too large; the largest useful weight is ",
        weight));
  }
  return warnings;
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
  AppendResults(report, solver, "Used", {"method", "method_reason", "step"});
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
