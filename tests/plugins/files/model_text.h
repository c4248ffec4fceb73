// Models as text that tests and fuzzers can compare.
#ifndef PROXMESH_TESTS_PLUGINS_FILES_MODEL_TEXT_H_
#define PROXMESH_TESTS_PLUGINS_FILES_MODEL_TEXT_H_

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "plugins/linear/model.h"
#include "support/text.h"

using Options = std::vector<std::pair<std::string, std::string>>;

// As in "format_error:3: cause": the status's name in place of the path.
inline std::string FailureText(int32_t status, const std::string& path) {
  const std::string message = proxmesh_last_error();
  const bool names_path = message.compare(0, path.size(), path) == 0;
  return proxmesh_status_name(status) + (names_path
                                             ? message.substr(path.size())
                                             : " without a path: " + message);
}

class Model {
 public:
  explicit Model(const Options& options = {}) {
    proxmesh_linear_create(&model_);
    for (const auto& [name, value] : options) {
      if (proxmesh_linear_set_option(model_, name.c_str(), value.c_str()) !=
          PROXMESH_OK) {
        throw std::invalid_argument(proxmesh_last_error());
      }
    }
  }
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model() { proxmesh_linear_destroy(model_); }

  proxmesh_linear* get() const { return model_; }

  // The rows, or the failure.
  std::string Read(const std::string& path, const Model* training = nullptr) {
    const int32_t status =
        training == nullptr
            ? proxmesh_linear_read(model_, path.c_str())
            : proxmesh_linear_read_test(model_, path.c_str(), training->get());
    return status == PROXMESH_OK ? RowsText() : FailureText(status, path);
  }

  // Lines of "label column:value ...", with columns from 0.
  std::string RowsText() const {
    using proxmesh::internal::Concat;
    std::string text;
    if (!model_->data) return "no data";
    for (const proxmesh::internal::RowBlock& block :
         model_->data->rows.blocks) {
      for (int32_t row = 0; row < block.rows(); ++row) {
        text += Concat(block.labels[row]);
        for (int32_t k = block.starts[row]; k < block.starts[row + 1]; ++k) {
          text += Concat(" ", block.columns[k], ":", block.value(k));
        }
        text += '\n';
      }
    }
    return text;
  }

  // -1 if it is absent.
  int64_t Int(const char* name) const {
    int64_t value = -1;
    proxmesh_linear_get_int(model_, name, &value);
    return value;
  }
  std::string Text(const char* name) const {
    const char* value = "absent";
    proxmesh_linear_get_string(model_, name, &value);
    return value;
  }

 private:
  proxmesh_linear* model_ = nullptr;
};

#endif  // PROXMESH_TESTS_PLUGINS_FILES_MODEL_TEXT_H_
