// proxmesh agent.
#include <cmath>
#include <csignal>
#include <optional>
#include <sstream>
#include <vector>

#include "tools/cli/agent_flags.h"
#include "tools/cli/command.h"
#include "tools/cli/console.h"
#include "tools/cli/data_report.h"
#include "tools/cli/own_site.h"
#include "tools/cli/sites.h"
#include "tools/cli/solution.h"
#include "tools/cli/stop_signals.h"
#include "tools/cli/threads.h"

namespace proxmesh::internal {
namespace {

constexpr double kRunSlice = 0.1;  // Between updates of the live line.

class Agent {
 public:
  explicit Agent(const Flags& flags) : flags_(flags) {}

  int Run() {
    // One closed pipe must not cost the other results.
    std::signal(SIGPIPE, SIG_IGN);
    results_.Attempt([&] {
      Load();
      Iterate();
    });
    progress_.Finish();
    if (status_) results_.Attempt([&] { WriteResults(); });
    results_.Attempt([&] { PrintResults(); });
    if (results_.failure()) LogError(results_.failure()->what());
    return results_.failure() ? kExitError : ExitStatusOf(*status_);
  }

 private:
  int32_t id() const { return static_cast<int32_t>(flags_.Int("id")); }

  void Load() {
    const Stopwatch watch;
    CheckAgentFlags(flags_);
    const int threads = ChooseThreads(flags_);
    results_.Set("id", flags_.Int("id"));
    results_.Set("agents", flags_.Int("agents"));
    results_.Set("threads", int64_t{threads});
    outputs_.emplace(flags_, Team());
    links_.emplace(flags_);
    if (flags_.Given("listen")) {
      progress_.Note(
          Concat("agent ", id(), " listens on ", links_->Text("address")));
    }
    progress_.ShowPhase("reading the data");
    data_ = LoadOwnSite(flags_, *links_, threads, progress_);
    CreatePeer();
    results_.Set("load_seconds", watch.seconds());
    SetDataResults(data_, results_);
    for (const std::string& line : DataWarnings(flags_, data_)) {
      LogWarning(line);
      results_.AddWarning(line);
    }
  }

  // The site's mean loss, weighted by its rows, is its share of the pooled one.
  void CreatePeer() {
    const LinearModel& site = data_.training();
    const auto agents = static_cast<int32_t>(flags_.Int("agents"));
    const int64_t rows = IntFact(site, "kept_rows");
    const std::string checksum = TextFact(site, "checksum");
    const auto problem = NewProblem(flags_, data_, agents);
    ThrowIfError(proxmesh_linear_attach_agent(site.get(), problem.get(), id(),
                                              agents * rows));
    peer_ = Create<proxmesh_peer>(proxmesh_peer_create, problem.get(), id());
    const auto set = [&](const char* name, const std::string& value) {
      ThrowIfError(proxmesh_peer_set_option(peer_.get(), name, value.c_str()));
    };
    set("weight", Concat(rows));
    set("data_id", checksum);
    for (const Entry& option : PeerOptionFlags()) {
      if (flags_.Given(option.name)) set(option.name, flags_.Text(option.name));
    }
    std::istringstream facts(TextFact(site, "signature"));
    for (std::string name, value;
         getline(facts, name, '=') && getline(facts, value);) {
      ThrowIfError(
          proxmesh_peer_set_fact(peer_.get(), name.c_str(), value.c_str()));
    }
    ThrowIfError(
        proxmesh_peer_set_log_callback(peer_.get(), OnLog, this, nullptr));
  }

  void Iterate() {
    const StopOnSignal stop_on_signal(peer_.get());
    while ((status_ = proxmesh_zmq_run(links_->get(), peer_.get(),
                                       kRunSlice)) == PROXMESH_RUNNING) {
      progress_.Observe(peer_.get());
    }
    if (*status_ != PROXMESH_ERROR_TIMEOUT) return ThrowIfError(*status_);
    const std::string message = proxmesh_last_error();
    Fail(Status::kTimeout, message, links_->Troubles());
  }

  static void OnLog(void* self, int32_t level, const char* line) {
    Guard([&] { static_cast<Agent*>(self)->Log(level, line); });
  }

  void Log(int32_t level, const std::string& line) {
    if (level != PROXMESH_LOG_INFO) {
      progress_.Finish();
      LogWarning(line);
    } else if (line.rfind("waiting for ", 0) == 0) {
      progress_.Note(line + links_->Troubles());
    } else if (line.rfind("epoch ", 0) == 0) {
      progress_.Note(line);
    } else {
      progress_.AddTableLine(line.c_str());
      if (outputs_->trace) outputs_->trace->Observe(peer_.get());
    }
  }

  void WriteResults() {
    results_.ReadSolver(peer_.get());
    for (const char* name : {"failed_handshakes", "dropped_messages"}) {
      results_.Set(name, links_->Count(name));
    }
    const bool measured = !std::isnan(SolverNumber(peer_.get(), "objective"));
    if (*status_ >= 0 || (measured && LeavesGoodEstimates(*status_))) {
      std::vector<double> x(IntFact(data_.training(), "dimension"));
      ThrowIfError(proxmesh_peer_get_solution(
          peer_.get(), static_cast<int64_t>(x.size()), x.data()));
      UseSolution(x, data_, *outputs_, results_);
    }
    if (outputs_->trace && (measured || *status_ >= 0)) {
      results_.Attempt([&] { outputs_->trace->Commit(peer_.get()); });
    }
    const Result members = SolverResult(peer_.get(), "members", Type::kString);
    CountRowsOf(std::get<std::string>(members), *links_, data_);
    SetDataResults(data_, results_);
  }

  void PrintResults() const {
    if (flags_.On("json")) return Print(ToJson(results_));
    if (!status_ || *status_ < 0) return;
    const std::string report = DataReport(flags_, data_) + results_.Report() +
                               CoefficientReport(flags_, data_);
    if (outputs_->UsesStandardOutput()) return LogInfo(report);
    Print(report);
  }

  const Flags& flags_;
  Progress progress_{flags_.On("quiet")};
  Results results_{PROXMESH_TABLE_PEER_RESULTS,
                   {"id", "failed_handshakes", "dropped_messages"}};
  std::optional<Outputs> outputs_;
  std::optional<Links> links_;
  Data data_;
  Owned<proxmesh_peer> peer_;
  std::optional<int32_t> status_;  // Once the peer has run.
};

int RunAgent(const Flags& flags) {
  if (!NamesSites(flags)) return Agent(flags).Run();
  const auto id = static_cast<int32_t>(flags.Int("id"));
  return Agent(flags.With("data", SitePath(flags, id))).Run();
}

}  // namespace

Command AgentCommand() {
  return {"agent",
          " --id=I --agents=M --data=FILE --listen=ADDRESS\n"
          "                      --neighbors=ADDRESS,... [--keys=FILE] [flags]",
          "Runs one agent of a team over ZeroMQ, on rows of its own. Every "
          "agent gets the fit to all rows. Agents may start in any order, and "
          "start again. Exit status: as for solve, and 2 also for an answer "
          "without some agents.",
          AgentFlags, RunAgent};
}

}  // namespace proxmesh::internal
