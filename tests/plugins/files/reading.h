// Reads files through the C ABI, and shows what the model then holds.
#ifndef PROXMESH_TESTS_PLUGINS_FILES_READING_H_
#define PROXMESH_TESTS_PLUGINS_FILES_READING_H_

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>

#include "tests/plugins/files/model_text.h"

// A file that lasts as long as the object.
class TemporaryFile {
 public:
  explicit TemporaryFile(const std::string& bytes)
      : path_(testing::TempDir() + "proxmesh-XXXXXX") {
    const int descriptor = mkstemp(path_.data());
    EXPECT_EQ(write(descriptor, bytes.data(), bytes.size()),
              static_cast<ssize_t>(bytes.size()));
    close(descriptor);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { std::remove(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// The rows as RowsText shows them, or the failure as FailureText does.
inline std::string ReadPath(const std::string& path,
                            const Options& options = {}) {
  return Model(options).Read(path);
}

inline std::string ReadText(const std::string& bytes,
                            const Options& options = {}) {
  return ReadPath(TemporaryFile(bytes).path(), options);
}

inline std::string ReadAsTest(const std::string& training_bytes,
                              const std::string& test_bytes,
                              const Options& options = {}) {
  Model training(options);
  training.Read(TemporaryFile(training_bytes).path());
  return Model().Read(TemporaryFile(test_bytes).path(), &training);
}

inline std::string Repeat(const std::string& text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

// What a shell command writes when it is given the bytes.
inline std::string Filter(const std::string& command,
                          const std::string& bytes) {
  const TemporaryFile input(bytes);
  std::FILE* pipe = popen((command + " < " + input.path()).c_str(), "r");
  std::string output;
  char piece[4096];
  while (const size_t size = std::fread(piece, 1, sizeof piece, pipe)) {
    output.append(piece, size);
  }
  EXPECT_EQ(pclose(pipe), 0) << command;
  return output;
}

inline const Options kRegression = {{"loss", "squared"}};

inline testing::AssertionResult Mentions(const std::string& text,
                                         const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "expected \"" << part << "\" in: " << text.substr(0, 400);
}

#define EXPECT_MENTIONS(text, part) EXPECT_TRUE(Mentions(text, part))

#endif  // PROXMESH_TESTS_PLUGINS_FILES_READING_H_
