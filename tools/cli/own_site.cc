#include "tools/cli/own_site.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>
#include <optional>
#include <sstream>
#include <vector>

namespace proxmesh::internal {
namespace {

constexpr double kGatherSlice = 0.1;
constexpr double kFirstNotedWait = 2;

// How a file is read may differ from site to site, but these may not.
constexpr const char* kTeamFlags[] = {
    "loss", "l1", "l2", "intercept", "standardize", "missing", "index_base"};

// What an agent tells the others before the solve.
struct SiteNote {
  std::string Text() const {
    return Concat(rows, " ", dropped_rows, " ", filled_values, "\n", settings,
                  "\n", columns);
  }

  int64_t rows = 0;
  int64_t dropped_rows = 0;
  int64_t filled_values = 0;
  std::string settings;  // Between semicolons.
  std::string columns;   // Empty with --columns.
};

SiteNote DescribeSite(const Flags& flags, const LinearModel& site) {
  SiteNote note;
  note.settings = Concat("release ", proxmesh_version(), ";");
  for (const char* name : kTeamFlags) {
    note.settings += Concat("--", name, "=", flags.Text(name), ";");
  }
  note.settings += flags.Given("columns") ? "--columns" : "no --columns";
  if (flags.Given("columns")) {
    note.rows = IntFact(site, "rows");
    note.dropped_rows = IntFact(site, "dropped_rows");
    note.filled_values = IntFact(site, "filled_values");
    return note;
  }
  note.columns = TextFact(site, "columns");
  const auto description = nlohmann::json::parse(note.columns);
  note.rows = description.at("rows");
  note.dropped_rows = description.value("dropped_rows", int64_t{0});
  note.filled_values = description.value("missing_values", int64_t{0});
  return note;
}

// Null if it has not come.
const char* GatheredText(const Links& links, int32_t agent) {
  const char* text = nullptr;
  const int32_t status = proxmesh_zmq_get_gathered(links.get(), agent, &text);
  if (status == PROXMESH_ERROR_UNAVAILABLE) return nullptr;
  ThrowIfError(status);
  return text;
}

std::optional<SiteNote> NoteOf(const Links& links, int32_t agent) {
  const char* text = GatheredText(links, agent);
  if (text == nullptr) return std::nullopt;
  SiteNote note;
  std::istringstream lines(text);
  lines >> note.rows >> note.dropped_rows >> note.filled_values >> std::ws;
  if (!getline(lines, note.settings)) {
    Fail(Status::kMismatch, "agent ", agent, " is no proxmesh agent");
  }
  getline(lines, note.columns, '\0');
  return note;
}

// As in "agents 0-3,5".
std::string NameAgents(const std::vector<int32_t>& agents) {
  std::string text = agents.size() == 1 ? "agent " : "agents ";
  for (size_t first = 0, last = 0; first < agents.size(); first = ++last) {
    while (last + 1 < agents.size() && agents[last + 1] == agents[last] + 1) {
      ++last;
    }
    text += Concat(first > 0 ? "," : "", agents[first]);
    if (last > first) text += Concat("-", agents[last]);
  }
  return text;
}

// Returns the agents that it goes on without.
std::vector<int32_t> MeetSites(const Flags& flags, const Links& links,
                               const std::string& own, Progress& progress) {
  const auto agents = static_cast<int32_t>(flags.Int("agents"));
  const double silence = flags.Double("silence_seconds");
  const double limit = flags.Double("max_seconds");
  const Stopwatch since_start;
  Stopwatch since_news;
  double next_noted_wait = kFirstNotedWait;
  std::vector<int32_t> absent(agents);
  std::iota(absent.begin(), absent.end(), 0);
  bool met_stranger = false;  // Since the last news; it may have left again.
  while (true) {
    const int32_t status =
        proxmesh_zmq_gather(links.get(), flags.Text("job").c_str(),
                            static_cast<int32_t>(flags.Int("id")), agents,
                            own.c_str(), kGatherSlice);
    ThrowIfError(status);
    if (status == PROXMESH_OK) return {};
    const auto heard = std::remove_if(absent.begin(), absent.end(), [&](int k) {
      return GatheredText(links, k) != nullptr;
    });
    if (heard != absent.end()) {
      since_news = {};
      met_stranger = false;
    }
    absent.erase(heard, absent.end());
    if (absent.empty()) continue;

    const double waited = since_news.seconds();
    if (silence > 0 && waited >= silence &&
        2 * absent.size() < static_cast<size_t>(agents)) {
      return absent;
    }
    std::string waiting = "waiting for " + NameAgents(absent);
    const int64_t others = agents - 1 - static_cast<int64_t>(absent.size());
    met_stranger |= links.Count("linked_processes") > others;
    if (met_stranger) {
      waiting +=
          "; a process that linked is reading its data, has another --job, or "
          "repeats an --id";
    }
    for (const auto& [flag, passed] :
         {std::pair("timeout_seconds",
                    waited >= flags.Double("timeout_seconds")),
          std::pair("max_seconds",
                    limit > 0 && since_start.seconds() >= limit)}) {
      if (!passed) continue;
      Fail(Status::kTimeout, "--", flag, "=", flags.Text(flag),
           " passed before the solve began, ", waiting, links.Troubles());
    }
    progress.ShowPhase(waiting);
    if (since_start.seconds() >= next_noted_wait) {
      next_noted_wait = 2 * since_start.seconds();
      progress.Note(waiting + links.Troubles());
    }
  }
}

void RequireSameSettings(int32_t agent, const SiteNote& theirs,
                         int32_t own_agent, const SiteNote& ours) {
  std::istringstream their_settings(theirs.settings);
  std::istringstream our_settings(ours.settings);
  for (std::string a, b;
       getline(their_settings, a, ';') && getline(our_settings, b, ';');) {
    if (a == b) continue;
    Fail(Status::kMismatch, "the agents disagree: agent ", agent, " has ", a,
         ", but agent ", own_agent, " has ", b);
  }
}

void AddCounts(const SiteNote& note, Data& data) {
  data.rows += note.rows;
  data.dropped_rows += note.dropped_rows;
  data.filled_values += note.filled_values;
}

}  // namespace

Data LoadOwnSite(const Flags& flags, const Links& links, int threads,
                 Progress& progress) {
  const auto own_agent = static_cast<int32_t>(flags.Int("id"));
  const bool pools = !flags.Given("columns");
  Data data;
  const LinearModel& site =
      data.models.emplace_back(NewTrainingModel(flags, threads));
  SetLinearOption(site, "site", pools ? "1" : "0");
  ThrowIfDataError(
      proxmesh_linear_read(site.get(), flags.Text("data").c_str()));
  const SiteNote own = DescribeSite(flags, site);
  Require(own.rows > 0, flags.Text("data"), " has no usable row");

  const std::vector<int32_t> absent =
      MeetSites(flags, links, own.Text(), progress);
  if (!absent.empty()) {
    data.warnings.push_back("starting without " + NameAgents(absent));
  }
  const auto pool = Create<proxmesh_linear>(proxmesh_linear_create);
  for (int32_t agent = 0; agent < flags.Int("agents"); ++agent) {
    const std::optional<SiteNote> note = NoteOf(links, agent);
    if (!note) continue;
    RequireSameSettings(agent, *note, own_agent, own);
    AddCounts(*note, data);
    if (!pools) continue;
    ThrowIfDataError(proxmesh_linear_pool_columns(
        pool.get(), Concat("agent ", agent).c_str(), note->columns.c_str()));
  }
  const auto warn = [&](const LinearModel& model, const std::string& name) {
    const std::vector<std::string> lines = WarningsOf(model, name);
    data.warnings.insert(data.warnings.end(), lines.begin(), lines.end());
  };
  if (pools) {
    ThrowIfDataError(proxmesh_linear_set_columns(
        site.get(), TextFact(pool, "columns").c_str()));
    warn(pool, "all sites");
  }
  warn(site, flags.Text("data"));
  LoadTestRows(flags, threads, data);
  return data;
}

void CountRowsOf(const std::string& members, const Links& links, Data& data) {
  data.rows = data.dropped_rows = data.filled_values = 0;
  std::istringstream ranges(members);
  for (std::string range; getline(ranges, range, ',');) {
    const size_t dash = range.find('-');
    int32_t agent = 0;
    int32_t last = -1;
    ParseNumber(range.substr(0, dash), agent);
    ParseNumber(range.substr(dash + 1), last);
    for (; agent <= last; ++agent) {
      if (const auto note = NoteOf(links, agent)) AddCounts(*note, data);
    }
  }
}

}  // namespace proxmesh::internal
