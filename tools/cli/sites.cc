#include "tools/cli/sites.h"

#include <algorithm>
#include <filesystem>
#include <sstream>
#include <vector>

#include "support/limits.h"
#include "tools/cli/output_file.h"

namespace proxmesh::internal {
namespace {

constexpr std::string_view kAgentMark = "{agent}";

// Every rank's texts, in the order of the ranks.
std::vector<std::string> GatherAll(const std::vector<std::string>& own,
                                   Team& team) {
  std::string joined;
  for (const std::string& text : own) joined += text + '\0';
  const auto ranks = team.Gather(joined, Team::kForever);
  std::vector<std::string> all;
  for (const std::string& rank : ranks.value()) {
    std::istringstream texts(rank);
    for (std::string text; getline(texts, text, '\0');) all.push_back(text);
  }
  return all;
}

bool SomeRankFinds(const std::string& path, Team& team) {
  std::error_code error;
  const bool found = std::filesystem::exists(path, error);
  return !GatherAll(std::vector<std::string>(found ? 1 : 0), team).empty();
}

// The first site's failure, and those that end in other advice, so that one run
// tells all that is needed.
void ThrowSiteFailures(const std::vector<std::string>& failures) {
  constexpr size_t kLongestMessage = 4000;
  if (failures.empty()) return;
  std::string message;
  for (const std::string& failure : failures) {
    const std::string text = failure.substr(failure.find(' ') + 1);
    const std::string last_line = text.substr(text.rfind('\n') + 1);
    if (message.size() > kLongestMessage) break;
    if (message.find(last_line) != std::string::npos) continue;
    message += (message.empty() ? "" : "\n") + text;
  }
  int32_t status = 0;
  ParseNumber(failures[0].substr(0, failures[0].find(' ')), status);
  Fail(static_cast<Status>(status), message);
}

void ReadSites(const Flags& flags, Team& team, int threads, Data& data) {
  data.are_sites = true;
  const auto [first, count] = team.ShareOf(team.rank());
  team.Together([&, count = count] {
    for (int32_t k = 0; k < count; ++k) {
      data.models.push_back(NewTrainingModel(flags, threads));
      SetLinearOption(data.models.back(), "site",
                      flags.Given("columns") ? "0" : "1");
    }
  });
  std::vector<std::string> failures;
  for (int32_t k = 0; k < count; ++k) {
    try {
      ThrowIfDataError(proxmesh_linear_read(
          data.models[k].get(), SitePath(flags, first + k).c_str()));
    } catch (const Error& error) {
      failures.push_back(
          Concat(static_cast<int32_t>(error.status()), " ", error.what()));
    }
  }
  ThrowSiteFailures(GatherAll(failures, team));
}

int64_t SumOverSites(const Data& data, const char* fact, Team& team) {
  int64_t own = 0;
  for (const LinearModel& site : data.models) own += IntFact(site, fact);
  int64_t sum = 0;
  for (const std::string& text : GatherAll({Concat(own)}, team)) {
    ParseNumber(text, own);
    sum += own;
  }
  return sum;
}

}  // namespace

bool NamesSites(const Flags& flags) {
  return flags.Text("data").find(kAgentMark) != std::string::npos;
}

std::string SitePath(const Flags& flags, int32_t agent) {
  std::string path = flags.Text("data");
  for (size_t at = 0; (at = path.find(kAgentMark, at)) != path.npos;) {
    path.replace(at, kAgentMark.size(), Concat(agent));
  }
  return path;
}

bool IsSiteFile(const Flags& flags, const std::string& path) {
  std::error_code error;
  if (!NamesSites(flags) || !std::filesystem::is_regular_file(path, error)) {
    return false;
  }
  // Its number is among the digits of its name, or it is a link.
  const std::string name = ResolvePath(path);
  for (size_t start = 0; start < name.size(); ++start) {
    int32_t agent = 0;
    for (size_t size = 1; start + size <= name.size() &&
                          ParseNumber(name.substr(start, size), agent);
         ++size) {
      if (std::filesystem::equivalent(SitePath(flags, agent), path, error)) {
        return true;
      }
    }
  }
  for (int32_t agent = 0;
       std::filesystem::exists(SitePath(flags, agent), error); ++agent) {
    if (std::filesystem::equivalent(SitePath(flags, agent), path, error)) {
      return true;
    }
  }
  return false;
}

int32_t CountSites(const Flags& flags, Team& team) {
  int32_t count = 0;
  while (count < kMaxAgents && SomeRankFinds(SitePath(flags, count), team)) {
    ++count;
  }
  if (count > 0) return count;
  Fail(Status::kIo, "there is no file ", SitePath(flags, 0),
       "; agents count from 0");
}

LinearModel PoolSites(const Flags& flags, Team& team, int threads, Data& data) {
  ReadSites(flags, team, threads, data);
  std::vector<std::string> own;
  team.Together([&] {
    for (const LinearModel& site : data.models) {
      own.push_back(TextFact(site, "columns"));
    }
  });
  const std::vector<std::string> all = GatherAll(own, team);
  auto pool = Create<proxmesh_linear>(proxmesh_linear_create);
  team.Together([&] {
    int32_t agent = 0;
    for (const std::string& columns : all) {
      ThrowIfDataError(proxmesh_linear_pool_columns(
          pool.get(), SitePath(flags, agent++).c_str(), columns.c_str()));
    }
  });
  data.warnings = WarningsOf(pool, flags.Text("data"));
  return pool;
}

void GatherSiteWarnings(const Flags& flags, Team& team, Data& data) {
  std::vector<std::string> own;
  int32_t agent = team.ShareOf(team.rank()).first;
  team.Together([&] {
    for (const LinearModel& site : data.models) {
      const auto lines = WarningsOf(site, SitePath(flags, agent++));
      own.insert(own.end(), lines.begin(), lines.end());
    }
  });
  for (const std::string& line : GatherAll(own, team)) {
    data.warnings.push_back(line);
  }
  if (!NamesSites(flags)) return;
  // A file too many, or one beyond a gap.
  const int32_t agents = team.num_agents();
  for (const int32_t next : {agents, agents + 1}) {
    if (!SomeRankFinds(SitePath(flags, next), team)) continue;
    data.warnings.push_back(Concat(SitePath(flags, next),
                                   " is not read, since the agents are 0 to ",
                                   agents - 1));
    return;
  }
}

Data LoadSites(const Flags& flags, Team& team, int threads) {
  Data data;
  const bool pools = !flags.Given("columns");
  if (pools) {
    const LinearModel pool = PoolSites(flags, team, threads, data);
    team.Together([&] {
      const std::string columns = TextFact(pool, "columns");
      for (const LinearModel& site : data.models) {
        ThrowIfDataError(
            proxmesh_linear_set_columns(site.get(), columns.c_str()));
      }
    });
  } else {
    ReadSites(flags, team, threads, data);
  }
  const auto total = [&](const char* fact) {
    return pools ? IntFact(data.training(), fact)
                 : SumOverSites(data, fact, team);
  };
  data.rows = total("rows");
  data.dropped_rows = total("dropped_rows");
  data.filled_values = total("filled_values");
  GatherSiteWarnings(flags, team, data);
  return data;
}

}  // namespace proxmesh::internal
