#ifndef PROXMESH_PLUGINS_LINEAR_COLUMNS_LABEL_LIST_H_
#define PROXMESH_PLUGINS_LINEAR_COLUMNS_LABEL_LIST_H_

#include <optional>
#include <vector>

#include "plugins/linear/classes.h"
#include "plugins/linear/columns/raw_data.h"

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

#endif  // PROXMESH_PLUGINS_LINEAR_COLUMNS_LABEL_LIST_H_
