#ifndef PROXMESH_PLUGINS_FILES_DATA_CSV_SAMPLE_H_
#define PROXMESH_PLUGINS_FILES_DATA_CSV_SAMPLE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "plugins/files/rows/description.h"
#include "plugins/files/text/text_file.h"
#include "support/table.h"

namespace proxmesh::internal {

struct SampleRow {
  // Empty past the end.
  std::string_view field(size_t column) const {
    return column < fields.size() ? fields[column] : std::string_view();
  }

  NumberedLine line;
  std::vector<std::string> fields;  // Without the empty ones at the end.
};

// The top of a CSV file, parted into titles, a header and rows.
struct CsvSample {
  char delimiter;
  size_t width;                       // The usual number of fields in a row.
  SampleRow header;                   // Without fields if there is none.
  std::vector<NumberedLine> skipped;  // Between the header and the rows.
  std::vector<SampleRow> rows;
};

// Not for comments, or lines of nothing but delimiters.
bool HasCsvContent(std::string_view line, char delimiter);

// Whether a line that starts with # is as wide as the table and has numbers.
// Then the # may be part of its first field.
bool HasShapeOfRow(std::string_view line, char delimiter, size_t width);

CsvSample ReadCsvSample(const TextFile& file, std::vector<NumberedLine> lines,
                        const OptionValues& options, Target target);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_DATA_CSV_SAMPLE_H_
