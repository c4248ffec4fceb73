// proxmesh options, which writes docs/options.md.
#include <string>

#include "proxmesh/peer.h"
#include "support/text.h"
#include "tools/cli/command.h"
#include "tools/cli/console.h"
#include "tools/cli/errors.h"
#include "tools/cli/tables.h"

#ifdef PROXMESH_CLI_ZMQ
#include "tools/cli/links.h"
#endif

namespace proxmesh::internal::cli {
namespace {

constexpr char kPageIntroduction[] = R"(# Options and results

`proxmesh options` prints this page from the libraries' own tables. The names are the same in
the C ABI, in every binding and on the [command line](command-line.md), where each option is a
flag.
)";

std::string Escaped(std::string text) {
  for (const char* sign : {"|", "*", "<"}) {
    text = Replaced(text, sign, Concat("\\", sign));
  }
  return text;
}

// Each of the choices "a|b" as code.
std::string Code(const std::string& text) {
  return text.empty() ? "" : "`" + Replaced(text, "|", "`, `") + "`";
}

std::string Section(const char* title, const char* access,
                    std::vector<Entry> (*entries_of)(int32_t), int32_t which) {
  const std::vector<Entry> entries = entries_of(which);
  const bool options =
      which == PROXMESH_TABLE_OPTIONS || which == PROXMESH_TABLE_PEER_OPTIONS;
  std::string text =
      Concat("\n## ", title, "\n\n", access, "\n\n| name | type |",
             options ? " default | values |" : "", " meaning |\n|---|---|",
             options ? "---|---|" : "", "---|\n");
  const Table table = TableOf("name", entries);
  for (int32_t i = 0; i < table.size(); ++i) {
    const Entry& entry = table[i];
    text +=
        Concat("| ", Code(entry.name), " | ", table.Field(i, "type"), " | ");
    if (options) {
      text +=
          Concat(Code(entry.default_value), " | ", Code(entry.range), " | ");
    }
    text += Escaped(entry.help) + " |\n";
  }
  return text;
}

int RunOptions(const Flags& flags) {
  flags.Check();
  Print(Concat(
      kPageIntroduction,
      Section("Solver options", "Set with `proxmesh_solver_set_option`.",
              SolverEntries, PROXMESH_TABLE_OPTIONS),
      Section("Solver results",
              "Read with `proxmesh_solver_get_int`, `_double` and `_string`.",
              SolverEntries, PROXMESH_TABLE_RESULTS),
      Section("Peer options", "Set with `proxmesh_peer_set_option`.",
              SolverEntries, PROXMESH_TABLE_PEER_OPTIONS),
      Section("Peer results",
              "Read with `proxmesh_peer_get_int`, `_double` and `_string`.",
              SolverEntries, PROXMESH_TABLE_PEER_RESULTS),
      Section("Graph properties",
              "Read with `proxmesh_graph_get_int` and `_double`.",
              SolverEntries, PROXMESH_TABLE_GRAPH),
      Section("Linear model options", "Set with `proxmesh_linear_set_option`.",
              LinearEntries, PROXMESH_TABLE_OPTIONS),
      Section("Linear model facts",
              "Read with `proxmesh_linear_get_int` and `_string`.",
              LinearEntries, PROXMESH_TABLE_RESULTS)));
#ifdef PROXMESH_CLI_ZMQ
  Print(Section("ZeroMQ options", "Set with `proxmesh_zmq_set_option`.",
                LinkEntries, PROXMESH_TABLE_OPTIONS) +
        Section("ZeroMQ results",
                "Read with `proxmesh_zmq_get_int` and `_string`.", LinkEntries,
                PROXMESH_TABLE_RESULTS));
#endif
  return kExitSuccess;
}

}  // namespace

Command OptionsCommand() {
  return {"options", "",
          "Prints the libraries' options and results as Markdown.",
          [] { return std::vector<FlagGroup>(); }, RunOptions};
}

}  // namespace proxmesh::internal::cli
