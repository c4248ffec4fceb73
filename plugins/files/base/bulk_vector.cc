#include "plugins/files/base/bulk_vector.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <new>

namespace proxmesh::internal {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr size_t kSmallestRegion = 8 * kHugePage;

// Smaller arrays come from the heap. Under a sanitizer all do, so that it sees
// their bounds.
#ifdef PROXMESH_SANITIZED
constexpr size_t kSmallestBulk = SIZE_MAX;
#else
constexpr size_t kSmallestBulk = 2048;
#endif

size_t NextMultiple(size_t size, size_t unit) {
  return (size + unit - 1) / unit * unit;
}

// A mapping that is handed out from its start to its end.
class Region {
 public:
  explicit Region(size_t size)
      : size_(size),
        users_(size / kHugePage),
        mapping_(mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (mapping_ == MAP_FAILED) throw std::bad_alloc();
    const auto address = reinterpret_cast<uintptr_t>(mapping_);
    start_ = static_cast<char*>(mapping_) +
             (NextMultiple(address, kHugePage) - address);
#ifdef MADV_HUGEPAGE
    madvise(start_, size, MADV_HUGEPAGE);
#endif
  }
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() { munmap(mapping_, size_ + kHugePage); }

  size_t room() const { return size_ - used_; }
  bool unused() const { return pieces_ == 0; }

  char* Take(size_t bytes) {
    char* const piece = start_ + used_;
    for (size_t page = PageOf(piece); page <= PageOf(piece + bytes - 1);
         ++page) {
      ++users_[page];
    }
    used_ += bytes;
    ++pieces_;
    return piece;
  }

  void Return(const char* piece, size_t bytes) {
    for (size_t page = PageOf(piece); page <= PageOf(piece + bytes - 1);
         ++page) {
      if (--users_[page] > 0) continue;
      madvise(start_ + page * kHugePage, kHugePage, MADV_DONTNEED);
    }
    --pieces_;
  }

 private:
  size_t PageOf(const char* byte) const { return (byte - start_) / kHugePage; }

  size_t size_;
  std::vector<int32_t> users_;  // Of each page.
  void* mapping_;
  char* start_;
  size_t used_ = 0;
  size_t pieces_ = 0;
};

// Stands before each array.
struct alignas(kBulkAlignment) PieceHeader {
  Region* region;
};

size_t PieceSize(size_t bytes) {
  return sizeof(PieceHeader) + NextMultiple(bytes, kBulkAlignment);
}

// A region belongs to its pieces: the last one deletes it.
std::mutex region_mutex;
Region* open_region = nullptr;

}  // namespace

void* AllocateBulk(size_t bytes) {
  if (bytes < kSmallestBulk) {
    return operator new (bytes, std::align_val_t{kBulkAlignment});
  }
  const size_t size = PieceSize(bytes);
  const std::lock_guard lock(region_mutex);
  if (open_region == nullptr || open_region->room() < size) {
    open_region =
        new Region(std::max(kSmallestRegion, NextMultiple(size, kHugePage)));
  }
  return new (open_region->Take(size)) PieceHeader{open_region} + 1;
}

void FreeBulk(void* memory, size_t bytes) noexcept {
  if (bytes < kSmallestBulk) {
    operator delete (memory, std::align_val_t{kBulkAlignment});
    return;
  }
  const PieceHeader* const header = static_cast<PieceHeader*>(memory) - 1;
  Region* const region = header->region;
  const std::lock_guard lock(region_mutex);
  region->Return(reinterpret_cast<const char*>(header), PieceSize(bytes));
  if (!region->unused()) return;
  if (region == open_region) open_region = nullptr;
  delete region;
}

}  // namespace proxmesh::internal
