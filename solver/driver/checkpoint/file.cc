#include "solver/driver/checkpoint/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "solver/base/archive.h"
#include "support/error.h"
#include "support/hash.h"

namespace proxmesh::internal {
namespace {

constexpr std::string_view kMagic = "PROXMESH";
// The fields that version 1 lacks are optional, and Visit functions fill them
// in.
constexpr uint64_t kFormatVersion = 2;

struct Header {
  char magic[8];
  uint64_t version;
  uint64_t body_size;
  uint64_t checksum;
};

uint64_t Checksum(std::string_view body) {
  Hash hash;
  for (size_t at = 0; at < body.size(); at += sizeof(uint64_t)) {
    uint64_t word = 0;
    body.copy(reinterpret_cast<char*>(&word), sizeof word, at);
    hash.Add(word);
  }
  return hash.value();
}

[[noreturn]] void FailFile(const char* verb, const std::string& path,
                           std::error_code error = {errno,
                                                    std::generic_category()}) {
  Fail(Status::kIo, "cannot ", verb, " the checkpoint ", path, ": ",
       error.message());
}

#ifdef _WIN32
constexpr int kNoLink = 0;
int OpenFile(const std::filesystem::path& path, int flags) {
  return _wopen(path.c_str(), flags | O_BINARY | O_NOINHERIT,
                S_IREAD | S_IWRITE);
}
int SyncFile(int number) { return _commit(number); }
#else
constexpr int kNoLink = O_NOFOLLOW;
int OpenFile(const std::filesystem::path& path, int flags) {
  return open(path.c_str(), flags | O_CLOEXEC, 0666);
}
int SyncFile(int number) { return fsync(number); }
#endif

class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags)
      : number_(OpenFile(path, flags)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { Close(); }

  int number() const { return number_; }
  void Close() {
    if (number_ >= 0) close(std::exchange(number_, -1));
  }

  // Repeats read or write until all is moved. False on an error or at the end.
  template <typename Transfer, typename Byte>
  bool Move(Transfer transfer, Byte* data, size_t size) const {
    while (size > 0) {
      const ssize_t moved = transfer(number_, data, std::min(size, kMostMoved));
      if (moved < 0 && errno == EINTR) continue;
      if (moved <= 0) return false;
      data += moved;
      size -= moved;
    }
    return true;
  }

 private:
  static constexpr size_t kMostMoved = 1 << 30;  // Windows counts in an int.

  int number_;
};

// Follows links, and keeps a rename from replacing a device or a folder. Names
// are UTF-8 on Windows too.
std::filesystem::path Destination(const std::string& name) {
  std::filesystem::path path = std::filesystem::u8path(name);
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) return path;
  if (!is_regular_file(status)) {
    Fail(Status::kIo, "the checkpoint ", name, " is not a regular file");
  }
  const std::filesystem::path real = std::filesystem::canonical(path, error);
  return error ? path : real;
}

// A file beside the destination, which is removed unless it is renamed. Windows
// can do neither while it is open.
class Draft {
 public:
  explicit Draft(const std::string& path)
      : destination_(Destination(path)),
        path_(std::filesystem::path(destination_) += ".partial"),
        file_(path_, O_WRONLY | O_CREAT | O_TRUNC | kNoLink) {
    if (file_.number() < 0) FailFile("write", path);
  }
  ~Draft() {
    file_.Close();
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  void Commit(const Header& header, std::string_view body) {
    const std::string name = destination_.u8string();
    const Descriptor folder(destination_.parent_path() / ".", O_RDONLY);
    if (!file_.Move(write, reinterpret_cast<const char*>(&header),
                    sizeof header) ||
        !file_.Move(write, body.data(), body.size()) ||
        SyncFile(file_.number()) != 0) {
      FailFile("write", name);
    }
    file_.Close();
    // Unlike C's rename, this replaces a file in one step on Windows too.
    std::error_code error;
    std::filesystem::rename(path_, destination_, error);
    if (error) FailFile("write", name, error);
    // Where this fails, a power cut leaves the earlier checkpoint.
    if (folder.number() >= 0) SyncFile(folder.number());
  }

 private:
  std::filesystem::path destination_;
  std::filesystem::path path_;
  Descriptor file_;
};

void CheckHeader(const Header& header, uint64_t file_size) {
  const size_t seen = std::min<size_t>(file_size, kMagic.size());
  if (std::string_view(header.magic, seen) != kMagic.substr(0, seen)) {
    Fail(Status::kCheckpoint, "it is not a proxmesh checkpoint");
  }
  if (file_size < sizeof header) {
    Fail(Status::kCheckpoint, "it is damaged: cut short at ", file_size,
         " bytes");
  }
  if (header.version < 1 || header.version > kFormatVersion) {
    Fail(Status::kCheckpoint, "it has format version ", header.version,
         ", but this release reads versions 1 to ", kFormatVersion);
  }
  if (header.body_size != file_size - sizeof header) {
    Fail(
        Status::kCheckpoint, "it is damaged: ",
        header.body_size > file_size - sizeof header ? "cut short" : "too long",
        " at ", file_size, " bytes");
  }
}

}  // namespace

void CheckCheckpointPath(const std::string& path) { const Draft draft(path); }

void WriteCheckpointFile(const std::string& path,
                         const std::vector<std::string_view>& states) {
  std::string body;
  for (const std::string_view state : states) AppendBlock(body, state);
  Header header = {{}, kFormatVersion, body.size(), Checksum(body)};
  kMagic.copy(header.magic, sizeof header.magic);
  Draft(path).Commit(header, body);
}

std::vector<std::string> ReadCheckpointFile(const std::string& path) {
  const Descriptor file(Destination(path), O_RDONLY);
  if (file.number() < 0 && errno == ENOENT) return {};
  struct stat info = {};
  Header header = {};
  if (file.number() < 0 || fstat(file.number(), &info) != 0 ||
      !file.Move(read, reinterpret_cast<char*>(&header),
                 std::min<uint64_t>(sizeof header, info.st_size))) {
    FailFile("read", path);
  }
  CheckHeader(header, info.st_size);
  std::string body(header.body_size, '\0');
  if (!file.Move(read, body.data(), body.size())) FailFile("read", path);
  if (Checksum(body) != header.checksum) {
    Fail(Status::kCheckpoint, "it is damaged: the checksum does not match");
  }
  std::vector<std::string> states;
  std::string_view rest = body;
  do {
    states.emplace_back(TakeBlock(rest));
  } while (!rest.empty());
  return states;
}

}  // namespace proxmesh::internal
