#ifndef PROXMESH_PLUGINS_FILES_DATA_PARSE_CHUNKS_H_
#define PROXMESH_PLUGINS_FILES_DATA_PARSE_CHUNKS_H_

#include <deque>
#include <string>

#include "plugins/files/data/row_format.h"
#include "plugins/files/rows/rows.h"
#include "plugins/files/text/text_file.h"

namespace proxmesh::internal {

struct ParsedFile {
  std::deque<ParsedChunk> chunks;
  std::string fingerprint;  // Empty when all rows are kept.
};

// Parses the rest of the file, up to a failure at least. Every row is checked,
// kept or not, so that all processes learn the same about a file. To keep only
// some agents' rows, the file must have been opened to be read repeatedly.
ParsedFile ParseChunks(TextFile& file, const RowFormat& format,
                       bool classification, KeptAgents agents, int threads);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_PARSE_CHUNKS_H_
