#include "plugins/files/text/byte_source.h"

namespace proxmesh::internal {

std::string_view BufferedSource::Peek(size_t size) {
  constexpr size_t kPiece = size_t{16} << 10;
  while (buffer_.size() - position_ < size) {
    char piece[kPiece];
    const size_t count = source_->Read(piece, kPiece);
    if (count == 0) break;
    buffer_.erase(0, std::exchange(position_, 0)).append(piece, count);
  }
  return std::string_view(buffer_).substr(position_);
}

size_t BufferedSource::Read(char* bytes, size_t capacity) {
  if (position_ == buffer_.size()) return source_->Read(bytes, capacity);
  const size_t count = buffer_.copy(bytes, capacity, position_);
  position_ += count;
  return count;
}

}  // namespace proxmesh::internal
