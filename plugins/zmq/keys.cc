#include "plugins/zmq/keys.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <sstream>
#include <system_error>

#include "plugins/zmq/socket.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

constexpr size_t kKeyBytes = 32;
constexpr size_t kKeyLetters = 40;  // In ZeroMQ's encoding Z85.
constexpr size_t kLongestKeyFile = 4096;

void RequireCurve() {
  if (zmq_has("curve") != 0) return;
  Fail(Status::kUnavailable, "this libzmq was built without CURVE");
}

[[noreturn]] void FailOnKeyFile(const char* action, const std::string& path,
                                int error) {
  Fail(Status::kIo, "cannot ", action, " the key file ", path, ": ",
       error == EEXIST ? "it exists, and keys are never replaced"
                       : std::generic_category().message(error));
}

std::string ReadPrivateFile(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(path.c_str(), "re"), std::fclose);
  struct stat facts {};
  if (!file || fstat(fileno(file.get()), &facts) != 0) {
    FailOnKeyFile("read", path, errno);
  }
  Require(!S_ISREG(facts.st_mode) || (facts.st_mode & (S_IRWXG | S_IRWXO)) == 0,
          "the key file ", path, " is open to other users; run chmod 600 ",
          path);
  std::string text(kLongestKeyFile, '\0');
  text.resize(std::fread(text.data(), 1, text.size(), file.get()));
  if (std::ferror(file.get()) != 0) FailOnKeyFile("read", path, errno);
  return text;
}

// Empty unless the letters are a key's.
std::string DecodeKey(const std::string& letters) {
  uint8_t bytes[kKeyBytes];
  const bool valid = letters.size() == kKeyLetters &&
                     zmq_z85_decode(bytes, letters.c_str()) != nullptr;
  return {bytes, bytes + (valid ? kKeyBytes : 0)};
}

}  // namespace

void WriteNewKeys(const std::string& path) {
  RequireCurve();
  char public_key[kKeyLetters + 1];
  char secret_key[kKeyLetters + 1];
  CheckZmq(zmq_curve_keypair(public_key, secret_key) == 0, "zmq_curve_keypair");
  const std::string text =
      Concat("# Whoever reads this file can join its proxmesh team.\n",
             "public_key ", public_key, "\nsecret_key ", secret_key, "\n");
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                        S_IRUSR | S_IWUSR);
  if (file < 0) FailOnKeyFile("write", path, errno);
  errno = ENOSPC;  // A short write sets none.
  const bool written = write(file, text.data(), text.size()) ==
                           static_cast<ssize_t>(text.size()) &&
                       fsync(file) == 0;
  const int error = errno;
  close(file);
  if (written) return;
  unlink(path.c_str());
  FailOnKeyFile("write", path, error);
}

TeamKeys ReadKeys(const std::string& path) {
  RequireCurve();
  std::string public_key;
  std::string secret_key;
  std::string text = ReadPrivateFile(path);
  // ASCII that was saved as UTF-16 has a zero beside each letter.
  text.erase(std::remove(text.begin(), text.end(), '\0'), text.end());
  std::istringstream words(text);
  for (std::string name; words >> name;) {
    if (name == "public_key") words >> public_key;
    if (name == "secret_key") words >> secret_key;
  }
  TeamKeys keys = {DecodeKey(public_key), DecodeKey(secret_key)};
  char derived[kKeyLetters + 1];
  if (keys.secret_key.empty() ||
      zmq_curve_public(derived, secret_key.c_str()) != 0 ||
      derived != public_key) {
    Fail(Status::kFormat, path, " is damaged or no key file: it lacks the ",
         "matching public_key and secret_key that proxmesh keygen writes");
  }
  return keys;
}

}  // namespace proxmesh::internal
