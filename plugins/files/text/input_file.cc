#include "plugins/files/text/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <vector>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

[[noreturn]] void FailToAccess(std::string_view action, int code = errno) {
  Fail(code == ENOMEM ? Status::kMemory : Status::kIo, "cannot ", action, ": ",
       std::generic_category().message(code));
}

class DescriptorSource final : public ByteSource {
 public:
  explicit DescriptorSource(int descriptor) : descriptor_(descriptor) {}

  size_t Read(char* bytes, size_t capacity) override {
    // A terminal would wait for more after its end.
    while (!ended_) {
      const ssize_t count = read(descriptor_, bytes, capacity);
      if (count > 0) return count;
      if (count == 0) {
        ended_ = true;
      } else if (errno == EAGAIN) {
        pollfd readable = {descriptor_, POLLIN, 0};
        poll(&readable, 1, -1);
      } else if (errno != EINTR) {
        FailToAccess("read");
      }
    }
    return 0;
  }

 private:
  int descriptor_;
  bool ended_ = false;
};

}  // namespace

InputFile::InputFile(const std::string& path, bool repeatedly)
    : file_(Adopt(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC),
                  "r", "open")),
      start_(lseek(fileno(file_.get()), 0, SEEK_CUR)) {
  if (start_ >= 0) return;
  if (path != "-" && flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 &&
      errno == EWOULDBLOCK) {
    Fail(Status::kIo,
         "another process is reading this pipe, and each would get only a "
         "part of it; give each process a pipe of its own, or use a file");
  }
  if (repeatedly) CopyToTemporaryFile();
}

std::unique_ptr<ByteSource> InputFile::Open() {
  const int descriptor = fileno(file_.get());
  if (start_ >= 0 && lseek(descriptor, start_, SEEK_SET) < 0) {
    FailToAccess("rewind");
  }
  return std::make_unique<DescriptorSource>(descriptor);
}

InputFile::Handle InputFile::Adopt(int descriptor, const char* mode,
                                   const char* action) {
  if (descriptor < 0) FailToAccess(action);
  Handle file(fdopen(descriptor, mode));
  if (!file) {
    const int code = errno;
    close(descriptor);
    FailToAccess(action, code);
  }
  return file;
}

void InputFile::CopyToTemporaryFile() {
  const char* folder = std::getenv("TMPDIR");
  if (folder == nullptr || *folder == '\0') folder = "/tmp";
  const std::string action = Concat("copy the pipe to ", folder, " (TMPDIR)");
  std::string path = Concat(folder, "/proxmesh-XXXXXX");
  Handle copy = Adopt(mkostemp(path.data(), O_CLOEXEC), "w+", action.c_str());
  unlink(path.c_str());
  const std::unique_ptr<ByteSource> pipe = Open();
  std::vector<char> piece(size_t{64} << 10);
  while (const size_t size = pipe->Read(piece.data(), piece.size())) {
    if (std::fwrite(piece.data(), 1, size, copy.get()) != size) {
      FailToAccess(action);
    }
  }
  if (std::fflush(copy.get()) != 0) FailToAccess(action);
  file_ = std::move(copy);
  start_ = 0;
}

}  // namespace proxmesh::internal
