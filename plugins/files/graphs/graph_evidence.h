// Where no name vouches for a graph file's columns, their content must not
// speak against them.
#ifndef PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_EVIDENCE_H_
#define PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_EVIDENCE_H_

#include <deque>
#include <string>

#include "plugins/files/graphs/graph_layout.h"
#include "plugins/files/graphs/graph_links.h"
#include "plugins/files/graphs/label_index.h"

namespace proxmesh::internal {

// The links have the numbers that the two indexes gave.
void RefuseDoubtfulReading(const TextFile& file, const GraphLayout& layout,
                           const std::deque<FileLink>& links,
                           const LabelIndex& rounds, const LabelIndex& agents);

// For the report: names two labels that may be spellings of one agent, if any.
std::string NoteOnSpellings(const LabelIndex& agents);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_GRAPHS_GRAPH_EVIDENCE_H_
