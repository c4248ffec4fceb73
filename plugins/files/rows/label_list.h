#ifndef PROXMESH_PLUGINS_FILES_ROWS_LABEL_LIST_H_
#define PROXMESH_PLUGINS_FILES_ROWS_LABEL_LIST_H_

#include <optional>
#include <vector>

#include "plugins/files/rows/classes.h"
#include "plugins/files/rows/raw_data.h"

namespace proxmesh::internal {

// Numbers the classes of a data set, as they come.
class LabelList {
 public:
  explicit LabelList(Target target);

  // Refuses a third class. Rows to predict then lose their labels instead,
  // which may be mere placeholders.
  double Number(const Label& label);
  void MoveTo(RawData& raw);

 private:
  Classes classes_;
  bool predicting_;
  std::vector<Label> labels_;
  std::optional<Error> refusal_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_ROWS_LABEL_LIST_H_
