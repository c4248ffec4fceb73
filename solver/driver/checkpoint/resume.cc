// A solver's state, to and from a checkpoint.
#include <utility>

#include "solver/driver/solver.h"

namespace proxmesh::internal {

void Solver::SaveCheckpoint(const std::string& path) {
  const Call call(*this);
  try {
    setup_.Agree(progress_);
    store_.Prepare(path);
    RenewEngineIfStale();
    store_.Save(path, Capture());
  } catch (...) {
    // In one process, the solve is none the worse.
    if (setup_.mailbox.placement().distributed()) RecordFailure(-1);
    throw;
  }
}

void Solver::LoadCheckpoint(const std::string& path) {
  const Call call(*this);
  if (engine_) {
    Fail(Status::kState, "a checkpoint must be loaded before the first run");
  }
  try {
    setup_.Agree(progress_);
    try {
      Restore(store_.Load(path).archive);
    } catch (const Error& error) {
      if (error.status() != Status::kCheckpoint || setup_.mailbox.aborted()) {
        throw;
      }
      Fail(error.status(), "cannot resume from ", store_.FileOf(path), ": ",
           error.what());
    }
  } catch (...) {
    progress_ = Progress();
    probe_ = {};
    settled_under_.clear();
    status_ = Status::kRunning;
    has_result_ = false;
    SetMessage("");
    if (setup_.mailbox.placement().distributed()) RecordFailure(-1);
    throw;
  }
  if (!engine_) Fail(Status::kUnavailable, "there is no checkpoint at ", path);
}

CheckpointStore::State Solver::Capture() {
  Archive archive;
  std::string facts = engine_->facts();
  std::string method = engine_->choice().name;
  archive.Text("facts", facts);
  archive.Text("method", method);
  Plan plan = engine_->context().plan;
  plan.Visit(archive);
  Visit(archive, *engine_);
  return {engine_->context().network.clock(), archive.bytes()};
}

void Solver::Restore(const std::string& bytes) {
  if (bytes.empty()) return;
  Archive archive(bytes);
  std::string facts;
  std::string method;
  archive.Text("facts", facts);
  archive.Text("method", method);
  if (const auto difference = setup_.ProblemFacts().FirstDifference(facts)) {
    Fail(Status::kCheckpoint, "it is from another problem: its ",
         difference->name, " is ", difference->theirs, ", not ",
         difference->ours);
  }
  auto engine = std::make_unique<Engine>(setup_, progress_, &archive);
  if (method != engine->choice().name) {
    Fail(Status::kCheckpoint, "it is from the method ", method, ", not ",
         engine->choice().name);
  }
  progress_.solution.resize(setup_.problem->dimension);
  Visit(archive, *engine);
  setup_.Agree(progress_);  // The processes' files may be from different runs.
  engine_ = std::move(engine);
  starts_.Clear();
  resumed_at_ = progress_.counters.iterations;
}

void Solver::Visit(Archive& archive, const Engine& engine) {
  probe_.Visit(archive, engine);
  int64_t process = setup_.mailbox.placement().process();
  archive.Integer("process", process, process, process);
  Counters& counters = progress_.counters;
  constexpr int64_t kMostRounds = int64_t{1} << 60;
  archive.Integer("iterations", counters.iterations, kMostRounds);
  archive.Integer("gradient_evaluations", counters.gradient_evaluations);
  archive.Integer("rounds", counters.rounds, kMostRounds);
  archive.Integer("monitor_rounds", counters.monitor_rounds, kMostRounds);
  archive.Integer("bytes_sent", counters.bytes_sent);
  archive.Array("solution", progress_.solution);
  archive.Integer("measured_iteration", progress_.measured_iteration,
                  counters.iterations, -1);
  Measures& measures = progress_.measures;
  archive.Number("objective", measures.objective);
  archive.Number("stationarity", measures.stationarity);
  archive.Number("disagreement", measures.disagreement);
  archive.Number("gradient_norm", measures.gradient_norm);
  archive.Number("largest_useful_weight", measures.largest_useful_weight);
  archive.Number("step", progress_.step);
  archive.OptionalNumber("first_objective", progress_.first_objective);
  if (archive.Has("flat")) archive.Integer("flat", progress_.flat);
  archive.Text("settled_under", settled_under_);
  if (!settled_under_.empty()) {
    std::string message = message_;
    archive.Text("message", message);
    SetMessage(message.c_str());
    archive.Integer("status", status_, static_cast<int>(Status::kSearchFailed));
    archive.Check(status_ != Status::kRunning, "status");
    archive.Integer("criterion", progress_.criterion,
                    static_cast<int>(Criterion::kLast));
    has_result_ = true;
  }
  engine.method().Visit(archive);
}

}  // namespace proxmesh::internal
