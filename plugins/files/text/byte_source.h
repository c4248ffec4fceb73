// Streams of bytes, stacked from a file up to UTF-8 text. Their errors give a
// cause alone: the caller knows the path and the line.
#ifndef PROXMESH_PLUGINS_FILES_TEXT_BYTE_SOURCE_H_
#define PROXMESH_PLUGINS_FILES_TEXT_BYTE_SOURCE_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace proxmesh::internal {

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Gives at most `capacity` > 0 bytes, and none only at the end.
  virtual size_t Read(char* bytes, size_t capacity) = 0;
};

// Lets a decoder look at bytes before it consumes them.
class BufferedSource final : public ByteSource {
 public:
  explicit BufferedSource(std::unique_ptr<ByteSource> source)
      : source_(std::move(source)) {}

  // The bytes that come next: at least `size`, unless the stream ends first.
  std::string_view Peek(size_t size);
  void Skip(size_t size) { position_ += size; }
  size_t Read(char* bytes, size_t capacity) override;

 private:
  std::unique_ptr<ByteSource> source_;
  std::string buffer_;
  size_t position_ = 0;
};

// Unpacks gz, bz2, xz and lzma, recognized by content. Other bytes pass
// unchanged.
std::unique_ptr<ByteSource> Decompressed(std::unique_ptr<ByteSource> source);

// Converts from an encoding that iconv knows. With "auto", UTF-16 and UTF-32
// are converted, and any superset of ASCII passes unchanged.
std::unique_ptr<ByteSource> Transcoded(std::unique_ptr<ByteSource> source,
                                       const std::string& encoding);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_BYTE_SOURCE_H_
