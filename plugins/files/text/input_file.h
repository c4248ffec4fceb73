#ifndef PROXMESH_PLUGINS_FILES_TEXT_INPUT_FILE_H_
#define PROXMESH_PLUGINS_FILES_TEXT_INPUT_FILE_H_

#include <sys/types.h>

#include <cstdio>
#include <memory>
#include <string>

#include "plugins/files/text/byte_source.h"

namespace proxmesh::internal {

// An open file or pipe; the path "-" is standard input.
class InputFile {
 public:
  // A pipe that must be read `repeatedly` is first copied to a temporary file.
  InputFile(const std::string& path, bool repeatedly);

  // The bytes from the start. The source must not outlive the file.
  std::unique_ptr<ByteSource> Open();

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  using Handle = std::unique_ptr<std::FILE, Closer>;

  static Handle Adopt(int descriptor, const char* mode, const char* action);
  void CopyToTemporaryFile();

  Handle file_;
  off_t start_;  // Negative for a pipe.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_TEXT_INPUT_FILE_H_
