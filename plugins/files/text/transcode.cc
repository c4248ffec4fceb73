#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <new>

#include "plugins/files/base/words.h"
#include "plugins/files/text/byte_source.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

class Transcoder final : public ByteSource {
 public:
  Transcoder(std::unique_ptr<BufferedSource> source, std::string encoding)
      : source_(std::move(source)),
        encoding_(std::move(encoding)),
        converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<intptr_t>(converter_) != -1) return;
    if (errno == ENOMEM) throw std::bad_alloc();
    Fail(Status::kArgument, "this system does not know the encoding ",
         Quote(encoding_));
  }
  ~Transcoder() override { iconv_close(converter_); }

  size_t Read(char* bytes, size_t capacity) override {
    if (output_.empty()) Convert();
    const size_t count = output_.copy(bytes, capacity);
    output_.remove_prefix(count);
    return count;
  }

 private:
  // Fails only when it can give nothing, so that errors fall on their line.
  void Convert() {
    constexpr size_t kLongestCharacter = 16;
    char* out = buffer_;
    size_t room = sizeof buffer_;
    while (out == buffer_) {
      const std::string_view input = source_->Peek(kLongestCharacter);
      char* in = const_cast<char*>(input.data());
      size_t left = input.size();
      iconv(converter_, input.empty() ? nullptr : &in, &left, &out, &room);
      if (input.empty()) break;
      if (left == input.size() && out == buffer_) {
        Fail(Status::kFormat, "the text is ",
             errno == EINVAL ? "cut off within a character of " : "not valid ",
             encoding_);
      }
      source_->Skip(input.size() - left);
    }
    output_ = {buffer_, sizeof buffer_ - room};
  }

  std::unique_ptr<BufferedSource> source_;
  std::string encoding_;
  iconv_t converter_;
  char buffer_[size_t{32} << 10];
  std::string_view output_;
};

// Null for a superset of ASCII. Without a byte-order mark, digits and
// separators give a wide encoding away by where their zero bytes lie.
const char* DetectEncoding(std::string_view head) {
  using namespace std::string_view_literals;
  if (StartsWith(head, "\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (StartsWith(head, "\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (StartsWith(head, "\xff\xfe")) return "UTF-16LE";
  if (StartsWith(head, "\xfe\xff")) return "UTF-16BE";
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0';
  const size_t few = head.size() / 32;
  if (zeros[0] + zeros[1] <= 2 * few) return nullptr;
  if (zeros[0] <= few && zeros[1] > 8 * few) return "UTF-16LE";
  if (zeros[1] <= few && zeros[0] > 8 * few) return "UTF-16BE";
  Fail(Status::kFormat, "this is not a text file, or it needs option encoding");
}

}  // namespace

std::unique_ptr<ByteSource> Transcoded(std::unique_ptr<ByteSource> source,
                                       const std::string& encoding) {
  constexpr size_t kHeadBytes = 1024;
  auto input = std::make_unique<BufferedSource>(std::move(source));
  const char* name =
      encoding == "auto"
          ? DetectEncoding(input->Peek(kHeadBytes).substr(0, kHeadBytes))
          : encoding.c_str();
  if (name == nullptr) return input;
  return std::make_unique<Transcoder>(std::move(input), name);
}

}  // namespace proxmesh::internal
