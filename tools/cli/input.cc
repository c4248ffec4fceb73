#include "tools/cli/input.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace proxmesh::internal::cli {
namespace {

constexpr size_t kSharedChunkSize = 1 << 20;

bool IsStream(const std::string& path) {
  std::error_code error;
  return path == "-" || path == "/dev/stdin" ||
         std::filesystem::is_other(path, error);
}

}  // namespace

std::string InputName(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

void NamingFile(const std::string& path, const std::function<void()>& step) {
  Reworded(step, [&](const std::string& message) {
    return InputName(path) + ": " + message;
  });
}

std::string ReadTextFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), close);
  std::FILE* file = path == "-" ? stdin : opened.get();
  std::string text;
  char piece[4096];
  // The libraries take text up to a null character.
  for (size_t size = sizeof piece; file != nullptr && size == sizeof piece;) {
    size = std::fread(piece, 1, sizeof piece, file);
    text.append(piece, size);
    if (std::memchr(piece, 0, size) == nullptr) continue;
    Fail(Status::kFormat, InputName(path),
         ": this is not plain text in UTF-8; unpack it, or save it so");
  }
  if (file != nullptr && std::ferror(file) == 0) return text;
  const char* cause = std::strerror(errno);
  Fail(Status::kIo, "cannot read ", InputName(path), ": ", cause);
}

SharedInput::SharedInput(std::string path, Team& team)
    : path_(std::move(path)) {
  if (team.size() == 1) return;
  if (!team.FromLeader(IsStream(path_) ? "stream" : "").empty()) {
    CopyFromLeader(team);
  }
}

void SharedInput::CopyFromLeader(Team& team) {
  constexpr char kCopying[] = "make a temporary copy of";
  File source;
  team.Together([&] {
    copy_.reset(std::tmpfile());
    Check(copy_ != nullptr, kCopying);
    if (!team.is_leader() || path_ == "-") return;
    source.reset(std::fopen(path_.c_str(), "rb"));
    Check(source != nullptr, "open");
  });
  std::FILE* stream = source ? source.get() : stdin;
  std::string chunk;
  do {
    if (team.is_leader()) {
      chunk.resize(kSharedChunkSize);
      chunk.resize(std::fread(chunk.data(), 1, chunk.size(), stream));
    }
    chunk = team.FromLeader(std::move(chunk));
    team.Together([&] {
      Check(std::ferror(stream) == 0, "read");
      std::fwrite(chunk.data(), 1, chunk.size(), copy_.get());
      Check(std::fflush(copy_.get()) == 0 && std::ferror(copy_.get()) == 0,
            kCopying);
    });
  } while (!chunk.empty());
}

void SharedInput::Read(const std::function<void(const char*)>& read) const {
  if (!copy_) return read(path_.c_str());
  const std::string copy = Concat("/dev/fd/", fileno(copy_.get()));
  Reworded([&] { read(copy.c_str()); },
           [&](const std::string& message) {
             return Replaced(message, copy, InputName(path_));
           });
}

void SharedInput::Check(bool succeeded, const char* action) const {
  if (succeeded) return;
  const char* cause = std::strerror(errno);
  Fail(Status::kIo, "cannot ", action, " ", InputName(path_), ": ", cause);
}

}  // namespace proxmesh::internal::cli
