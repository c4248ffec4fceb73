// The root's side of newton: judges each trial, and decides when to end.
#ifndef PROXMESH_SOLVER_MINIMIZER_SEARCH_H_
#define PROXMESH_SOLVER_MINIMIZER_SEARCH_H_

#include <cstdint>
#include <memory>

#include "solver/methods/progress.h"
#include "solver/minimizer/stepper.h"

namespace proxmesh::internal {

class Search {
 public:
  Search(int64_t n, Regularizer& regularizer, const Settings& settings,
         bool with_curvature);

  // The point that the agents evaluate next. The caller fills in their means.
  Point& trial() { return trial_; }
  // Makes trial().x, the start, feasible.
  void Begin();
  Verdict Review();
  // Goes on after a verdict that ended the solve.
  Verdict Resume();
  void Visit(Archive& archive);

 private:
  void Accept();
  Verdict Propose();
  Verdict Reject();
  Verdict GiveUp();
  Verdict Conclude(Status status, Criterion criterion = Criterion::kNone);
  double SignificantDecrease() const;
  Criterion ScaleFreeTest();
  bool WithinTolerance() const;
  bool WithinToleranceAsItIs();

  Regularizer& regularizer_;
  const Settings& settings_;
  std::unique_ptr<Stepper> stepper_;
  Gauge gauge_;
  Point current_;
  Point trial_;
  bool has_current_ = false;
  Measures measures_;
  Forecast forecast_;
  int64_t passed_tests_ = 0;
  // Passes since the objective or the stationarity set a clear record.
  int64_t idle_passes_ = 0;
  double record_objective_ = kInfinity;
  double record_stationarity_ = kInfinity;
  // Iterations since the last large gain, and the levels reached then.
  int64_t crawling_iterations_ = 0;
  double crawl_stationarity_ = kInfinity;
  double crawl_objective_ = kInfinity;
  // An ending that waits for the outcome of the stepper's doubt.
  Status pending_status_ = Status::kRunning;
  Criterion pending_criterion_ = Criterion::kNone;
  double doubted_objective_ = kInfinity;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_SEARCH_H_
