// Named fields of solver state. A class lists its fields once, in a Visit
// function that serves both saving and loading. The names are part of the
// checkpoint format.
#ifndef PROXMESH_SOLVER_BASE_ARCHIVE_H_
#define PROXMESH_SOLVER_BASE_ARCHIVE_H_

#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <string_view>

namespace proxmesh::internal {

// Bytes preceded by their length.
void AppendBlock(std::string& bytes, std::string_view block);
// Removes such a block from the front of `bytes`.
std::string_view TakeBlock(std::string_view& bytes);

class Archive {
 public:
  // For saving.
  Archive() = default;
  // For loading. The bytes must outlive the archive.
  explicit Archive(std::string_view bytes);

  bool loading() const { return loading_; }
  const std::string& bytes() const { return bytes_; }

  // Whether to visit a field that a checkpoint may lack, which then keeps its
  // first value. Such a field can come and go without a new format.
  bool Has(const char* name) const {
    return !loading_ || fields_.count(name) > 0;
  }
  void OptionalNumber(const char* name, double& value) {
    if (Has(name)) Number(name, value);
  }
  void OptionalCount(const char* name, int64_t& value) {
    if (Has(name)) Integer(name, value);
  }

  void Text(const char* name, std::string& text);
  void Number(const char* name, double& value) {
    Bytes(name, &value, sizeof value);
  }
  // Any contiguous container, which has its final size already.
  template <typename Container>
  void Array(const char* name, Container& values) {
    Bytes(name, values.data(), values.size() * sizeof(*values.data()));
  }
  // A container that takes the size of the stored one.
  template <typename Container>
  void List(const char* name, Container& values) {
    if (loading_) values.resize(Find(name).size() / sizeof(*values.data()));
    Array(name, values);
  }
  // An integer, enumerator or flag. A loaded one must be in the range.
  template <typename T>
  void Integer(const char* name, T& value, int64_t highest = kHighest<T>,
               int64_t lowest = 0) {
    auto wide = static_cast<int64_t>(value);
    Bytes(name, &wide, sizeof wide);
    Check(wide >= lowest && wide <= highest, name);
    value = static_cast<T>(wide);
  }
  void Bytes(const char* name, void* data, size_t size);
  // Refuses a loaded field that breaks the condition.
  void Check(bool condition, const char* name) const;

 private:
  // Leaves room for a count to go on growing.
  template <typename T>
  static constexpr int64_t kHighest = sizeof(T) == 1
                                          ? 1
                                          : int64_t{1} << (8 * sizeof(T) - 2);

  std::string_view Find(const char* name) const;

  bool loading_ = false;
  std::string bytes_;
  std::map<std::string_view, std::string_view> fields_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_BASE_ARCHIVE_H_
