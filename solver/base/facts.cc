#include "solver/base/facts.h"

#include "solver/base/archive.h"

namespace proxmesh::internal {

std::string Facts::Serialize() const {
  std::string bytes;
  for (const auto& [name, value] : values_) {
    AppendBlock(bytes, name);
    AppendBlock(bytes, value);
  }
  return bytes;
}

std::optional<Facts::Difference> Facts::FirstDifference(
    std::string_view serialized) const {
  while (!serialized.empty()) {
    const std::string name(TakeBlock(serialized));
    const std::string theirs(TakeBlock(serialized));
    const auto ours = values_.find(name);
    if (ours != values_.end() && ours->second != theirs) {
      return Difference{name, ours->second, theirs};
    }
  }
  return std::nullopt;
}

}  // namespace proxmesh::internal
