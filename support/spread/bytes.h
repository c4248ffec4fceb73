// Fields as bytes. The two classes have the same methods, so one list of fields
// serves for reading, writing and counting.
#ifndef PROXMESH_SUPPORT_SPREAD_BYTES_H_
#define PROXMESH_SUPPORT_SPREAD_BYTES_H_

#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/error.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "messages are little-endian");

namespace proxmesh::internal::spread {

// No solve counts further, and it takes seven bytes.
constexpr int64_t kHighestCount = int64_t{1} << 48;

// Appends to `bytes`, or with null only counts.
class Writer {
 public:
  static constexpr bool kReads = false;

  explicit Writer(std::string* bytes = nullptr) : bytes_(bytes) {}

  int64_t size() const { return size_; }

  template <typename T>
  void Fixed(const T& value) {
    Raw(&value, sizeof value);
  }
  // Seven bits a byte, the lowest first, of its distance from `lowest`.
  template <typename T>
  void Count(const T& value, int64_t /*highest*/ = 0, int64_t lowest = 0) {
    auto rest = static_cast<uint64_t>(static_cast<int64_t>(value) - lowest);
    for (; rest > 0x7f; rest >>= 7) Fixed(static_cast<uint8_t>(rest | 0x80));
    Fixed(static_cast<uint8_t>(rest));
  }
  void Flag(bool flag) { Count(flag); }
  template <typename Container>
  void Array(const Container& values, int64_t /*most*/ = 0) {
    Count(values.size());
    Raw(values.data(), values.size() * sizeof(*values.data()));
  }
  template <typename T, typename Visitor>
  void List(const std::vector<T>& items, int64_t /*most*/,
            const Visitor& visit) {
    Count(items.size());
    for (const T& item : items) visit(item);
  }
  template <typename Holder, typename Visitor>
  void Optional(const Holder& holder, const Visitor& visit) {
    Flag(static_cast<bool>(holder));
    if (holder) visit(*holder);
  }
  void Raw(const void* data, size_t size) {
    size_ += static_cast<int64_t>(size);
    if (bytes_ != nullptr && size > 0) {
      bytes_->append(static_cast<const char*>(data), size);
    }
  }
  static void Check(bool /*condition*/) {}

 private:
  std::string* bytes_;
  int64_t size_ = 0;
};

// Throws an Error at the first field that is out of its range. It allocates for
// no more items than the bytes hold. What follows the last field that it is
// asked for is from a later release, and stays unread.
class Reader {
 public:
  static constexpr bool kReads = true;

  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }

  template <typename T>
  void Fixed(T& value) {
    Raw(&value, sizeof value);
  }
  template <typename T>
  void Count(T& value, int64_t highest = kHighestCount, int64_t lowest = 0) {
    uint64_t distance = 0;
    uint8_t byte = 0x80;
    for (int shift = 0; byte > 0x7f; shift += 7) {
      Check(shift < 63);
      Fixed(byte);
      distance |= uint64_t{byte & 0x7fU} << shift;
    }
    Check(highest >= lowest &&
          distance <= static_cast<uint64_t>(highest - lowest));
    value = static_cast<T>(lowest + static_cast<int64_t>(distance));
  }
  void Flag(bool& flag) { Count(flag, 1); }
  template <typename Container>
  void Array(Container& values, int64_t most = kHighestCount) {
    constexpr size_t kItem = sizeof(*values.data());
    uint64_t count = 0;
    Count(count, most);
    Check(count <= rest_.size() / kItem);
    values.resize(count);
    Raw(values.data(), count * kItem);
  }
  // Without a copy.
  void Array(std::string_view& text, int64_t most = kHighestCount) {
    uint64_t size = 0;
    Count(size, most);
    text = Take(size);
  }
  template <typename T, typename Visitor>
  void List(std::vector<T>& items, int64_t most, const Visitor& visit) {
    uint64_t count = 0;
    Count(count, most);
    while (items.size() < count) visit(items.emplace_back());
  }
  template <typename T, typename Visitor>
  void Optional(std::optional<T>& holder, const Visitor& visit) {
    if (Present()) visit(holder.emplace());
  }
  template <typename T, typename Visitor>
  void Optional(std::shared_ptr<const T>& holder, const Visitor& visit) {
    if (!Present()) return;
    auto value = std::make_shared<T>();
    visit(*value);
    holder = std::move(value);
  }
  void Raw(void* data, size_t size) {
    const std::string_view bytes = Take(size);
    if (size > 0) std::memcpy(data, bytes.data(), size);
  }
  static void Check(bool condition) {
    if (!condition) Fail(Status::kFormat, "the message is damaged");
  }

 private:
  bool Present() {
    bool present = false;
    Flag(present);
    return present;
  }
  std::string_view Take(uint64_t size) {
    Check(size <= rest_.size());
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

// Whether read(reader) found the bytes sound.
template <typename Read>
bool Parses(std::string_view bytes, const Read& read) {
  try {
    Reader reader(bytes);
    read(reader);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_BYTES_H_
