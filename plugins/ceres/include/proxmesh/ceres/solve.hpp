#ifndef PROXMESH_CERES_SOLVE_HPP_
#define PROXMESH_CERES_SOLVE_HPP_

#include <memory>
#include <string>
#include <type_traits>

#include "proxmesh/ceres/attempt.hpp"
#include "proxmesh/ceres/options.hpp"
#include "proxmesh/ceres/summary.hpp"

namespace proxmesh {
namespace detail {

inline void RunAndWriteBack(const CeresOptions& options,
                            const CeresModel& model, const WallTimer& timer,
                            CeresSummary& summary) {
  Attempt attempt(options, model, timer, summary);
  // The solver holds a share of this for as long as the log is ours.
  const auto listener = std::make_shared<Attempt*>(&attempt);
  Solver solver =
      MakeSolverWith(options, model, attempt.notes(), [&](Solver& made) {
        made.SetLogCallback([listener, view = SolverView(made)](
                                LogLevel level, const char* line) {
          (*listener)->OnLogLine(view, level, line);
        });
      });
  // Steps cost bytes, since after each every process gets the whole of x.
  const bool by_steps = listener.use_count() == 1 ||
                        (options.ceres_options &&
                         options.ceres_options->update_state_every_iteration);
  const SolverView& view = solver;
  attempt.Complete(view, [&] {
    for (;;) {
      const Status status = by_steps ? solver.Step() : solver.Run();
      attempt.Observe(view);
      if (status != Status::kRunning) return status;
    }
  });
}

// Like Ceres, reports a failure in the summary.
template <typename Input, typename Body>
void Summarize(const Input* input, CeresSummary* summary, const Body& body) {
  if (summary == nullptr) Refuse("summary is null");
  *summary = {};
  const WallTimer timer;
  try {
    if (input == nullptr) Refuse("there is no problem to solve");
    body(timer);
  } catch (const Error& error) {
    summary->status = error.status();
    summary->termination_type = TerminationOf(error.status());
    summary->message = error.what();
    summary->brief_report =
        "proxmesh: " + (StatusName(error.status()) + (": " + summary->message));
    if (summary->full_report.empty()) {
      summary->full_report = summary->brief_report;
    }
  }
  summary->total_time_in_seconds = timer.seconds();
}

}  // namespace detail

// Minimizes the total cost plus h from the blocks' values, and writes the
// result to them. After a failure they hold the last good point, which is the
// start if no iteration was completed. An Error goes to the summary; any other
// exception from the user's code passes through.
inline void Solve(const CeresOptions& options, const CeresModel* model,
                  CeresSummary* summary) {
  detail::Summarize(model, summary, [&](const detail::WallTimer& timer) {
    detail::RunAndWriteBack(options, *model, timer, *summary);
  });
}

// The same, dealing the residual blocks among options.num_agents agents.
inline void Solve(const CeresOptions& options, const ceres::Problem* problem,
                  CeresSummary* summary) {
  detail::Summarize(problem, summary, [&](const detail::WallTimer& timer) {
    CeresModel model(
        options.num_agents,
        detail::WithRemainingBlocks(*problem, options.parameter_blocks));
    model.DealProblem(*problem);
    detail::RunAndWriteBack(options, model, timer, *summary);
    detail::CountUnusedBlocks(*problem, model.blocks(), *summary);
  });
}

// Either, with nothing but Ceres's own options. It is a template so that {}
// still means CeresOptions.
template <typename Options, typename Input>
std::enable_if_t<std::is_same_v<Options, ceres::Solver::Options>> Solve(
    const Options& ceres_options, const Input* input, CeresSummary* summary) {
  CeresOptions options;
  options.ceres_options = ceres_options;
  Solve(options, input, summary);
}

}  // namespace proxmesh

#endif  // PROXMESH_CERES_SOLVE_HPP_
