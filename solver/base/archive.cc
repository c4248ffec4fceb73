#include "solver/base/archive.h"

#include <cstring>

#include "support/error.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "checkpoints and messages are little-endian");

namespace proxmesh::internal {

void AppendBlock(std::string& bytes, std::string_view block) {
  const uint64_t size = block.size();
  bytes.append(reinterpret_cast<const char*>(&size), sizeof size);
  bytes.append(block);
}

std::string_view TakeBlock(std::string_view& bytes) {
  uint64_t size = 0;
  if (bytes.size() >= sizeof size)
    std::memcpy(&size, bytes.data(), sizeof size);
  if (bytes.size() < sizeof size || size > bytes.size() - sizeof size) {
    Fail(Status::kCheckpoint, "it is damaged: a record is cut short");
  }
  const std::string_view block = bytes.substr(sizeof size, size);
  bytes.remove_prefix(sizeof size + size);
  return block;
}

Archive::Archive(std::string_view bytes) : loading_(true) {
  while (!bytes.empty()) {
    const std::string_view name = TakeBlock(bytes);
    fields_[name] = TakeBlock(bytes);
  }
}

void Archive::Text(const char* name, std::string& text) {
  if (loading_) text.resize(Find(name).size());
  Bytes(name, text.data(), text.size());
}

void Archive::Bytes(const char* name, void* data, size_t size) {
  if (!loading_) {
    AppendBlock(bytes_, name);
    AppendBlock(bytes_, {static_cast<const char*>(data), size});
    return;
  }
  const std::string_view field = Find(name);
  Check(field.size() == size, name);
  field.copy(static_cast<char*>(data), size);
}

void Archive::Check(bool condition, const char* name) const {
  if (loading_ && !condition) {
    Fail(Status::kCheckpoint, "it is damaged: the field ", name, " is invalid");
  }
}

std::string_view Archive::Find(const char* name) const {
  const auto found = fields_.find(name);
  if (found == fields_.end()) {
    Fail(Status::kCheckpoint, "it is damaged: the field ", name, " is missing");
  }
  return found->second;
}

}  // namespace proxmesh::internal
