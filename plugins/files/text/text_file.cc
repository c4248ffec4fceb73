#include "plugins/files/text/text_file.h"

#include <algorithm>
#include <utility>

#include "plugins/files/base/limits.h"
#include "plugins/files/base/words.h"
#include "plugins/files/text/lines.h"

namespace proxmesh::internal {
namespace {

constexpr size_t kSampleBytes = size_t{32} << 10;
constexpr size_t kMostSampleLines = 256;

// Long lines make for a sample of few.
bool IsEnoughOfASample(int64_t lines, size_t bytes) {
  return lines >= 32 || (lines >= 3 && bytes > 32 * kSampleBytes) ||
         (lines >= 2 && bytes > kMaxLineBytes / 8) || bytes > kMaxLineBytes;
}

}  // namespace

TextFile::TextFile(const std::string& path, std::string encoding,
                   bool repeatedly)
    : name_(path == "-" ? "standard input" : path),
      encoding_(std::move(encoding)) {
  At(0, [&] { file_.emplace(path, repeatedly); });
  Start();
}

void TextFile::Start() {
  failure_ = nullptr;
  unread_.clear();
  source_ = nullptr;
  source_ =
      At(0, [&] { return Transcoded(Decompressed(file_->Open()), encoding_); });
  // Left in place, a mark would hide a quote that opens the first field.
  constexpr std::string_view kByteOrderMark = "\ufeff";
  unread_.resize(kByteOrderMark.size());
  unread_.resize(Fill(unread_.data(), unread_.size()));
  if (unread_ == kByteOrderMark) unread_.clear();
}

void TextFile::Rewind() {
  Start();
  SkipTo(std::exchange(skipped_lines_, 0));
}

size_t TextFile::Fill(char* bytes, size_t size) {
  size_t filled = 0;
  try {
    while (source_ && filled < size) {
      const size_t count = source_->Read(bytes + filled, size - filled);
      if (count == 0) source_ = nullptr;
      filled += count;
    }
  } catch (const Error&) {
    failure_ = std::current_exception();
    source_ = nullptr;
  }
  return filled;
}

bool TextFile::Next(Chunk& chunk, size_t usual_size) {
  size_t size = unread_.size();
  size_t wanted = std::max(size, source_ ? usual_size : 0);
  size_t whole = 0;
  auto& storage = chunk.storage;
  for (;; wanted = std::min(2 * wanted, kMaxLineBytes + 1)) {
    const size_t room = wanted + 1 + Chunk::kPadding;
    storage.reserve(room);
    storage.resize(std::max(storage.size(), room));
    unread_.copy(storage.data(), unread_.size());
    unread_.clear();
    size += Fill(storage.data() + size, wanted - size);
    if (!source_ && !failure_ && size > 0 && storage[size - 1] != '\n') {
      storage[size++] = '\n';
    }
    whole = MarkLineEnds(storage.data(), size, source_ || failure_);
    if (whole > 0) break;
    if (failure_) std::rethrow_exception(failure_);
    if (!source_) return false;
    if (size > kMaxLineBytes) {
      Fail(Status::kTooLarge, "the line is longer than the limit of ",
           kMaxLineBytes >> 20, " MiB");
    }
  }
  unread_.assign(storage.data() + whole, size - whole);
  chunk.text = {storage.data(), whole};
  return true;
}

void TextFile::SkipTo(int64_t lines) {
  Chunk chunk;
  while (skipped_lines_ < lines &&
         At(skipped_lines_ + 1, [&] { return Next(chunk, kSampleBytes); })) {
    LineCursor cursor(chunk.text);
    std::string_view line;
    while (skipped_lines_ + cursor.passed() < lines && cursor.Next(line)) {
    }
    skipped_lines_ += cursor.passed();
    unread_.insert(0, cursor.rest());
  }
}

std::vector<NumberedLine> TextFile::Sample() {
  std::string head;
  Chunk chunk;
  int64_t passed = skipped_lines_;
  int64_t content = 0;
  std::string_view line;
  while (!IsEnoughOfASample(content, head.size()) &&
         At(passed + 1, [&] { return Next(chunk, kSampleBytes); })) {
    LineCursor cursor(chunk.text);
    while (cursor.Next(line)) {
      line = TrimLeft(line);
      content += !line.empty() && line[0] != '#';
    }
    passed += cursor.passed();
    head += chunk.text;
  }
  const size_t size = head.size();
  unread_ = std::move(head.append(unread_));

  std::vector<NumberedLine> lines;
  size_t comments = 0;
  LineCursor cursor(std::string_view(unread_).substr(0, size));
  while (lines.size() - comments < kMostSampleLines && cursor.Next(line)) {
    const std::string_view text = TrimLeft(line);
    if (text.empty()) continue;
    if (text[0] == '#' && comments == kMostSampleLines) continue;
    comments += text[0] == '#';
    lines.push_back({line, skipped_lines_ + cursor.number()});
  }
  return lines;
}

}  // namespace proxmesh::internal
