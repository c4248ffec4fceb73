#ifndef PROXMESH_PLUGINS_FILES_TEXT_FIELDS_H_
#define PROXMESH_PLUGINS_FILES_TEXT_FIELDS_H_

#include <string>
#include <string_view>
#include <vector>

namespace proxmesh::internal {

// Splits lines into fields, without their quotes and outer white space.
class FieldSplitter {
 public:
  // The delimiter ' ' is any run of white space. The fields are valid until the
  // next call, and no longer than the line.
  const std::vector<std::string_view>& Split(std::string_view line,
                                             char delimiter);
  // Whether each quote that opened a field closed it as well. Otherwise that
  // field was taken as it stands.
  bool well_quoted() const { return well_quoted_; }

 private:
  bool TakeQuotedField(std::string_view& line, char delimiter);

  std::vector<std::string_view> fields_;
  std::string unquoted_;
  bool well_quoted_ = true;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_FIELDS_H_
