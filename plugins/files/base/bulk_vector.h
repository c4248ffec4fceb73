// Arrays for data sets. Touching fresh memory in small pages can cost more than
// parsing the text that fills it, so these lie side by side in huge pages, each
// of which returns to the system once its arrays are freed. A gap is not used
// again: this suits arrays that are made together and freed together.
#ifndef PROXMESH_PLUGINS_FILES_BASE_BULK_VECTOR_H_
#define PROXMESH_PLUGINS_FILES_BASE_BULK_VECTOR_H_

#include <cstddef>
#include <vector>

namespace proxmesh::internal {

constexpr size_t kBulkAlignment = 64;

void* AllocateBulk(size_t bytes);
void FreeBulk(void* memory, size_t bytes) noexcept;

template <typename T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <typename Other>
  explicit BulkAllocator(BulkAllocator<Other> /*other*/) {}

  T* allocate(size_t count) {
    return static_cast<T*>(AllocateBulk(count * sizeof(T)));
  }
  void deallocate(T* array, size_t count) {
    FreeBulk(array, count * sizeof(T));
  }
  bool operator==(BulkAllocator /*other*/) const { return true; }
  bool operator!=(BulkAllocator /*other*/) const { return false; }
};

template <typename T>
using BulkVector = std::vector<T, BulkAllocator<T>>;

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_BASE_BULK_VECTOR_H_
