#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LAYOUT_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LAYOUT_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "plugins/files/graphs/graph_columns.h"
#include "plugins/files/text/text_file.h"

namespace proxmesh::internal {

// Where a graph file has its rounds and agents.
struct GraphLayout {
  // What shows that the columns are the right ones.
  enum class Basis {
    kPosition,    // Nothing: the file has no header.
    kOtherNames,  // A header that does not say which are the agents.
    kHeader,
    kOneSimulator,  // Lines of "time CONN host host up|down [interface]".
    kUser,
  };
  // A line that was taken for a title or a header on its looks alone.
  struct Heading {
    int64_t line;
    std::vector<std::string> fields;
  };

  // For messages: its number, and any name.
  std::string Column(size_t column) const;
  // For the report.
  std::string Describe() const;

  char delimiter = ' ';
  GraphColumns columns;
  Basis basis = Basis::kPosition;
  std::vector<std::string> names;
  std::vector<Heading> doubtful_headings;
  bool numeric_rounds = true;
  int64_t first_line = 1;  // After any title and header.
};

// The line without its comment; empty if it has nothing but delimiters.
std::string_view GraphLineContent(std::string_view line);

bool IsLinkState(std::string_view field);
// An event of the ONE simulator about a message rather than a connection.
bool IsMessageEvent(const Fields& fields);

GraphLayout FindGraphLayout(const TextFile& file,
                            const std::vector<NumberedLine>& sample,
                            const ColumnChoice& choice);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_LAYOUT_H_
