#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "plugins/files/base/limits.h"
#include "plugins/files/base/words.h"
#include "plugins/files/text/byte_source.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

using namespace std::string_view_literals;

// The three libraries have streams with like-named fields, and these adapters
// supply the rest. Decode tells whether a member of the archive has ended.

[[noreturn]] void FailToDecode(const char* format, bool out_of_memory) {
  if (out_of_memory) throw std::bad_alloc();
  Fail(Status::kFormat, "the ", format, " archive is damaged");
}

struct Gzip {
  static constexpr const char* kName = "gz";
  using Stream = z_stream;
  static bool Begin(Stream& stream) {
    return inflateInit2(&stream, MAX_WBITS + 16) == Z_OK;
  }
  static bool Decode(Stream& stream) {
    const int code = inflate(&stream, Z_NO_FLUSH);
    if (code == Z_OK || code == Z_BUF_ERROR) return false;
    if (code != Z_STREAM_END) FailToDecode(kName, code == Z_MEM_ERROR);
    return true;
  }
  static void End(Stream& stream) { inflateEnd(&stream); }
};

struct Bzip2 {
  static constexpr const char* kName = "bz2";
  using Stream = bz_stream;
  static bool Begin(Stream& stream) {
    return BZ2_bzDecompressInit(&stream, 0, 0) == BZ_OK;
  }
  static bool Decode(Stream& stream) {
    const int code = BZ2_bzDecompress(&stream);
    if (code == BZ_OK) return false;
    if (code != BZ_STREAM_END) FailToDecode(kName, code == BZ_MEM_ERROR);
    return true;
  }
  static void End(Stream& stream) { BZ2_bzDecompressEnd(&stream); }
};

bool DecodeLzma(lzma_stream& stream, const char* format) {
  const lzma_ret code = lzma_code(&stream, LZMA_RUN);
  if (code == LZMA_OK || code == LZMA_BUF_ERROR) return false;
  if (code == LZMA_MEMLIMIT_ERROR) {
    Fail(Status::kTooLarge, "the ", format, " archive needs more than ",
         kMaxDecoderBytes >> 20, " MiB to unpack");
  }
  if (code != LZMA_STREAM_END) FailToDecode(format, code == LZMA_MEM_ERROR);
  return true;
}

struct Xz {
  static constexpr const char* kName = "xz";
  using Stream = lzma_stream;
  static bool Begin(Stream& stream) {
    return lzma_stream_decoder(&stream, kMaxDecoderBytes, 0) == LZMA_OK;
  }
  static bool Decode(Stream& stream) { return DecodeLzma(stream, kName); }
  static void End(Stream& stream) { lzma_end(&stream); }
};

// The forerunner of xz. It has no signature, and no checksum.
struct Lzma : Xz {
  static constexpr const char* kName = "lzma";
  static bool Begin(Stream& stream) {
    return lzma_alone_decoder(&stream, kMaxDecoderBytes) == LZMA_OK;
  }
  static bool Decode(Stream& stream) { return DecodeLzma(stream, kName); }
};

// A byte of properties, the dictionary's size, the unpacked size if it is
// known, and a zero. No text has these, in UTF-16 or UTF-32 either.
bool StartsAsLzma(std::string_view head) {
  if (head.size() < 14 || static_cast<uint8_t>(head[0]) > 224) return false;
  const auto number = [&](size_t start, size_t size) {
    uint64_t value = 0;
    while (size-- > 0)
      value = value << 8 | static_cast<uint8_t>(head[start + size]);
    return value;
  };
  const uint64_t dictionary = number(1, 4);
  const uint64_t unpacked = number(5, 8);
  if (head[13] != 0 || dictionary == 0 || dictionary % 2048 != 0) return false;
  return unpacked == UINT64_MAX || unpacked < uint64_t{1} << 38;
}

// Unpacks members one after another, as parallel compressors write them.
template <typename Codec>
class Decompressor final : public ByteSource {
 public:
  explicit Decompressor(std::unique_ptr<BufferedSource> source)
      : source_(std::move(source)) {}
  ~Decompressor() override {
    if (in_member_) Codec::End(stream_);
  }

  size_t Read(char* bytes, size_t capacity) override {
    capacity = std::min(capacity, size_t{1} << 30);
    stream_.next_out = reinterpret_cast<decltype(stream_.next_out)>(bytes);
    stream_.avail_out = capacity;
    while (stream_.avail_out == capacity && (in_member_ || BeginMember())) {
      const std::string_view input = source_->Peek(1);
      stream_.next_in = reinterpret_cast<decltype(stream_.next_in)>(
          const_cast<char*>(input.data()));
      stream_.avail_in = input.size();
      if (Codec::Decode(stream_)) {
        Codec::End(stream_);
        in_member_ = false;
      } else if (input.empty() && stream_.avail_out == capacity) {
        Fail(Status::kFormat, "the ", Codec::kName, " archive is cut off");
      }
      source_->Skip(input.size() - stream_.avail_in);
    }
    return capacity - stream_.avail_out;
  }

 private:
  // Zeros may pad a member, and editors and scripts add white space.
  bool BeginMember() {
    for (bool padded = std::exchange(begun_, true); padded;) {
      const std::string_view rest = source_->Peek(1);
      const size_t size = rest.find_first_not_of("\0\n\r\t "sv);
      source_->Skip(std::min(size, rest.size()));
      padded = size == rest.npos && !rest.empty();
    }
    if (source_->Peek(1).empty()) return false;
    if (!Codec::Begin(stream_)) throw std::bad_alloc();
    return in_member_ = true;
  }

  std::unique_ptr<BufferedSource> source_;
  typename Codec::Stream stream_{};
  bool begun_ = false;
  bool in_member_ = false;
};

void RefuseOtherArchives(std::string_view head) {
  const auto refuse = [](bool found, const char* kind) {
    if (!found) return;
    Fail(Status::kFormat, "this is ", kind,
         "; give a text file, plain or compressed as gz, bz2, xz or lzma");
  };
  refuse(StartsWith(head, "PK\3\4"), "a zip archive or a spreadsheet");
  refuse(StartsWith(head, "\x28\xb5\x2f\xfd"), "a zstd archive");
  refuse(StartsWith(head, "\x04\x22\x4d\x18"), "an lz4 archive");
  refuse(StartsWith(head, "LZIP\1"), "an lzip archive");
  refuse(StartsWith(head, "\x1f\x9d"), "a .Z archive");
  refuse(StartsWith(head, "7z\xbc\xaf\x27\x1c"), "a 7z archive");
  refuse(StartsWith(head, "Rar!\x1a\x07"), "a rar archive");
  refuse(head.size() > 262 && head.substr(257, 5) == "ustar" && head[99] == 0,
         "a tar archive");
}

std::unique_ptr<ByteSource> Unpacked(std::unique_ptr<ByteSource> source) {
  auto input = std::make_unique<BufferedSource>(std::move(source));
  const std::string_view head = input->Peek(14);
  if (StartsWith(head, "\x1f\x8b")) {
    return std::make_unique<Decompressor<Gzip>>(std::move(input));
  }
  if (StartsWith(head, "BZh") && head.size() > 3 && IsDigit(head[3])) {
    return std::make_unique<Decompressor<Bzip2>>(std::move(input));
  }
  if (StartsWith(head, "\3757zXZ")) {
    return std::make_unique<Decompressor<Xz>>(std::move(input));
  }
  if (StartsAsLzma(head)) {
    return std::make_unique<Decompressor<Lzma>>(std::move(input));
  }
  return input;
}

}  // namespace

std::unique_ptr<ByteSource> Decompressed(std::unique_ptr<ByteSource> source) {
  auto output = std::make_unique<BufferedSource>(Unpacked(std::move(source)));
  RefuseOtherArchives(output->Peek(512));
  return output;
}

}  // namespace proxmesh::internal
