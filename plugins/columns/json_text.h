// Descriptions and fitted models as JSON. Both formats are released: see
// docs/compatibility.md.
#ifndef PROXMESH_PLUGINS_COLUMNS_JSON_TEXT_H_
#define PROXMESH_PLUGINS_COLUMNS_JSON_TEXT_H_

#include <string>
#include <string_view>
#include <vector>

#include "plugins/files/rows/description.h"
#include "support/table.h"

namespace proxmesh::internal {

std::string ColumnsText(const Description& description);
// Also takes the text of a model.
Description ParseColumns(std::string_view text);

struct SavedModel {
  Description description;
  // In the original units, with any intercept last.
  std::vector<double> coefficients;
};

std::string ModelText(const Description& description,
                      const std::vector<double>& coefficients,
                      const OptionValues& options);
// Sets the options that predictions depend on.
SavedModel ParseModel(std::string_view text, OptionValues& options);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_JSON_TEXT_H_
