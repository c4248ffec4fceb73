// Which columns of a graph file hold its rounds and agents, by the names in its
// header or by the user's word.
#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_COLUMNS_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_COLUMNS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugins/files/text/dialect.h"

namespace proxmesh::internal {

// Counted from 0. The default is the format "round agent agent".
struct GraphColumns {
  std::optional<size_t> round = 0;  // Absent if the network never changes.
  size_t from = 1;
  size_t to = 2;
  std::optional<size_t> state = std::nullopt;  // "up" or "down".
  // A longer unit of time, such as the day, in which stamps might start over.
  std::optional<size_t> coarse_time = std::nullopt;
};

// Ends a refusal that the user can lift by naming the columns.
inline constexpr const char* kNameTheColumns =
    "; name the graph's columns (--graph_columns) as round,agent,agent, or as "
    "agent,agent if the network never changes";

bool NamesATime(std::string_view name);
// Whether two of the names go together as agents, as source and target do.
bool NamesALink(const Fields& names);
// Fails unless the names leave one reading.
GraphColumns ColumnsByHeader(const Fields& names);

// The user's list of names or numbers from 1: "agent,agent",
// "round,agent,agent" or "round,agent,agent,state". It may be empty.
class ColumnChoice {
 public:
  explicit ColumnChoice(std::string_view list);

  size_t size() const { return entries_.size(); }
  bool has_names() const;
  // Absent if the header lacks one of the names.
  std::optional<GraphColumns> Find(const Fields& names) const;
  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::vector<std::string> entries_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_COLUMNS_H_
