#ifndef PROXMESH_PLUGINS_FILES_TEXT_TEXT_FILE_H_
#define PROXMESH_PLUGINS_FILES_TEXT_TEXT_FILE_H_

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugins/files/base/bulk_vector.h"
#include "plugins/files/text/byte_source.h"
#include "plugins/files/text/input_file.h"
#include "support/error.h"

namespace proxmesh::internal {

// Whole lines, each ended by '\n', and at least kPadding readable bytes more.
struct Chunk {
  static constexpr size_t kPadding = 16;

  std::basic_string<char, std::char_traits<char>, BulkAllocator<char>> storage;
  std::string_view text;
};

struct NumberedLine {
  std::string_view text;
  int64_t number;
};

// A file as a sequence of chunks, whatever its compression, encoding and line
// ends.
class TextFile {
 public:
  // Small enough that a chunk and the rows made from it stay in the cache.
  static constexpr size_t kChunkBytes = size_t{128} << 10;

  TextFile(const std::string& path, std::string encoding, bool repeatedly);

  // The next lines that are not blank, enough to tell their format, left
  // unread. They are valid until the next call that is not const.
  std::vector<NumberedLine> Sample();
  // Drops lines until this many have been dropped.
  void SkipTo(int64_t lines);
  const std::string& name() const { return name_; }
  int64_t skipped_lines() const { return skipped_lines_; }
  // False at the end. A failure comes after all the lines before it, and is for
  // the caller to locate.
  bool Next(Chunk& chunk, size_t usual_size = kChunkBytes);
  // Returns to the line after the skipped ones.
  void Rewind();

  // Throws with the path, and the line unless it is 0.
  template <typename... Parts>
  [[noreturn]] void FailAt(int64_t line, Status status,
                           const Parts&... parts) const {
    Fail(status, name_, line > 0 ? Concat(":", line) : "", ": ", parts...);
  }
  // Runs a step, and gives its failure the path and the line.
  template <typename Step>
  auto At(int64_t line, const Step& step) const {
    try {
      return step();
    } catch (const Error& error) {
      FailAt(line, error.status(), error.what());
    }
  }

 private:
  void Start();
  size_t Fill(char* bytes, size_t size);

  std::string name_;
  std::string encoding_;
  std::optional<InputFile> file_;
  std::unique_ptr<ByteSource> source_;  // Null once it has ended or failed.
  std::exception_ptr failure_;
  std::string unread_;
  int64_t skipped_lines_ = 0;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_TEXT_FILE_H_
