// Encodings, archives and pipes, and reading by several threads or processes.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <clocale>

#include "tests/plugins/files/reading.h"

namespace {

// Rows for several chunks, among blank lines and comments.
std::string ManyRows(bool csv, int rows = 20'000) {
  std::string text = csv ? "Title\ny,a,b\n" : "# title\n";
  for (int row = 0; row < rows; ++row) {
    text += proxmesh::internal::Concat(
        row < rows / 2 ? 1 : 2, csv ? "," : " 1:", row / 8.0,
        csv ? "," : " 2:", row % 3, row % 7 == 0 ? "\n\n# c\n" : "\n");
  }
  return text;
}

// Gives the bytes through a pipe, under a path.
class Pipe {
 public:
  explicit Pipe(const std::string& bytes)
      : file_(bytes), pipe_(popen(("cat " + file_.path()).c_str(), "r")) {}
  ~Pipe() { pclose(pipe_); }
  int descriptor() const { return fileno(pipe_); }
  std::string path() const { return "/dev/fd/" + std::to_string(descriptor()); }

 private:
  TemporaryFile file_;
  std::FILE* pipe_;
};

std::string ReadShare(const std::string& path, int first, int count,
                      const Options& options = {}) {
  Model model(options);
  proxmesh_linear_keep_agents(model.get(), 7, first, count);
  return model.Read(path);
}

TEST(Input, EncodingsGiveTheSameRows) {
  const std::string text =
      "y;gr\u00f6\u00dfe\n" + Repeat("s\u00ed;0,5\r\nno;2\r\n", 5000);
  const Options options = {{"positive_class", "s\u00ed"}};
  const std::string rows = Repeat("1 0:0.5\n-1 0:2\n", 5000);
  for (const std::string name :
       {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    const std::string convert = "iconv -f UTF-8 -t " + name;
    EXPECT_TRUE(ReadText(Filter(convert, "\ufeff" + text), options) == rows)
        << name;
  }
  for (const std::string name : {"UTF-16LE", "UTF-16BE", "CP1252"}) {
    const std::string convert = "iconv -f UTF-8 -t " + name;
    EXPECT_TRUE(ReadText(Filter(convert, text), options) == rows) << name;
  }
}

TEST(Input, AnotherCodePageCanBeNamed) {
  EXPECT_EQ(ReadText("a,\xea\xeb\n5,1\n6,0\n",
                     {{"encoding", "windows-1251"}, {"label", "\u043a\u043b"}}),
            "1 0:5\n-1 0:6\n");
  EXPECT_MENTIONS(ReadText("1 1:1\n", {{"encoding", "klingon"}}),
                  "does not know the encoding 'klingon'");
  EXPECT_EQ(ReadText("1 1:1\n\xff\n", {{"encoding", "UTF-8"}}),
            "format_error:2: the text is not valid UTF-8");
  const std::string wide = Filter("iconv -f UTF-8 -t UTF-16", "1 1:1\n0 1:2\n");
  EXPECT_MENTIONS(ReadText(wide.substr(0, wide.size() - 1)),
                  ":2: the text is cut off");
}

// Few systems have a locale with a decimal comma, so the test compiles one.
TEST(Input, TheLocaleChangesNothing) {
  const TemporaryFile name("");
  const std::string folder = name.path() + ".locales";
  Filter("(mkdir " + folder + "; localedef --quiet -c " + folder +
             "/comma; true) 2>&1",
         "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\n"
         "END LC_NUMERIC\n");
  setenv("LOCPATH", folder.c_str(), 1);
  const bool found = std::setlocale(LC_NUMERIC, "comma") != nullptr;
  const double half = std::strtod("0,5", nullptr);
  const std::string rows =
      ReadText("1.5 1:2.5e-1 2:0.1234567890123456 3:1d-1\n", kRegression);
  std::setlocale(LC_NUMERIC, "C");
  unsetenv("LOCPATH");
  Filter("rm -r " + folder, "");
  if (!found) GTEST_SKIP() << "localedef cannot compile a locale here";
  EXPECT_EQ(half, 0.5);
  EXPECT_EQ(rows, "1.5 0:0.25 1:0.1234567890123456 2:0.1\n");
}

TEST(Input, ArchivesAreUnpackedAndChecked) {
  const std::string text = ManyRows(false);
  const std::string rows = ReadText(text);
  for (const auto& [command, name] :
       Options{{"gzip", "gz"}, {"bzip2 -1", "bz2"}, {"xz -0", "xz"}}) {
    SCOPED_TRACE(name);
    const std::string packed = Filter(command, text);
    EXPECT_TRUE(ReadText(packed) == rows);
    std::string members = Filter(command, text.substr(0, 1001));
    members += Filter(command, "") + Filter(command, text.substr(1001));
    EXPECT_TRUE(ReadText(members + std::string(8, '\0')) == rows);
    for (const char* tail : {"\n", "\r\n", " \n\n"}) {
      EXPECT_TRUE(ReadText(packed + tail) == rows);
    }
    for (const size_t size :
         {size_t{12}, packed.size() / 2, packed.size() - 1}) {
      EXPECT_MENTIONS(ReadText(packed.substr(0, size)),
                      name + " archive is cut off");
    }
    std::string damaged = packed;
    damaged[packed.size() - (name == "gz" ? 6 : 3)] ^= 1;  // In a checksum.
    EXPECT_MENTIONS(ReadText(damaged), name + " archive is damaged");
    EXPECT_MENTIONS(ReadText(packed + text), name + " archive is damaged");
  }
}

TEST(Input, LegacyLzmaIsUnpacked) {
  const std::string text = ManyRows(false, 2000);
  const std::string rows = ReadText(text);
  for (const char* options : {"-0", "-6", "--lzma1=lc=0,pb=0,dict=6KiB"}) {
    const std::string packed =
        Filter(std::string("xz --format=lzma ") + options, text);
    EXPECT_TRUE(ReadText(packed) == rows) << options;
    EXPECT_TRUE(ReadText(packed + "\n") == rows) << options;
    EXPECT_MENTIONS(ReadText(packed.substr(0, packed.size() / 2)),
                    "lzma archive is cut off");
  }
}

TEST(Input, ACutOffArchiveNamesTheLineItReached) {
  const std::string packed = Filter("gzip", Repeat("1 1:1\n0 1:1\n", 50'000));
  EXPECT_EQ(ReadText(packed.substr(0, packed.size() - 4)),
            "format_error:100001: the gz archive is cut off");
}

TEST(Input, WhatIsNoTextFileIsNamed) {
  EXPECT_EQ(ReadPath("/no/such/file"),
            "io_error: cannot open: No such file or directory");
  EXPECT_EQ(ReadPath(testing::TempDir()),
            "io_error: cannot read: Is a directory");
  EXPECT_MENTIONS(ReadPath("/dev/zero"), "this is not a text file");
  EXPECT_MENTIONS(ReadText("PK\3\4...."), "this is a zip archive");
  EXPECT_MENTIONS(ReadText("LZIP\1...."), "this is an lzip archive");
  const TemporaryFile member("1 1:1\n");
  EXPECT_MENTIONS(ReadText(Filter("tar -czPf - " + member.path(), "")),
                  "this is a tar archive");
}

TEST(Input, PipesAndStandardInputAreRead) {
  const std::string text = ManyRows(true);
  const std::string rows = ReadText(text);
  EXPECT_TRUE(ReadPath(Pipe(text).path()) == rows);
  const Pipe pipe(Filter("gzip", text));
  const int saved = dup(STDIN_FILENO);
  dup2(pipe.descriptor(), STDIN_FILENO);
  EXPECT_TRUE(ReadPath("-") == rows);
  dup2(saved, STDIN_FILENO);
  close(saved);
}

TEST(Input, APipeThatAnotherReaderHoldsIsRefused) {
  const TemporaryFile name("");
  std::remove(name.path().c_str());
  ASSERT_EQ(mkfifo(name.path().c_str(), 0600), 0);
  const int other = open(name.path().c_str(), O_RDWR);
  ASSERT_EQ(flock(other, LOCK_EX), 0);
  EXPECT_MENTIONS(ReadShare(name.path(), 0, 3),
                  "another process is reading this pipe");
  close(other);
}

TEST(Input, SharesAndThreadsAddUpToTheWholeFile) {
  for (const bool csv : {false, true}) {
    const std::string text = ManyRows(csv);
    const std::string rows = ReadText(text);
    EXPECT_TRUE(ReadText(text, {{"threads", "3"}}) == rows);
    const std::string first = ReadShare(TemporaryFile(text).path(), 0, 2);
    EXPECT_EQ(std::count(first.begin(), first.end(), '\n'), 20'000 * 2 / 7);
    EXPECT_TRUE(first + ReadShare(Pipe(text).path(), 2, 1) +
                    ReadShare(Pipe(text).path(), 3, 0) +
                    ReadShare(TemporaryFile(Filter("xz -0", text)).path(), 3, 4,
                              {{"threads", "2"}}) ==
                rows);
  }
}

TEST(Input, EveryShareLearnsTheSameFacts) {
  const TemporaryFile file("1 1:1\n1 2:1\n2 0:1 8:1\n");
  const TemporaryFile changed("1 1:1\n1 2:1\n2 0:1 8:2\n");
  std::vector<std::string> fingerprints;
  for (int agent = 0; agent < 4; ++agent) {
    Model model;
    proxmesh_linear_keep_agents(model.get(), 4, agent, 1);
    const char* const expected[] = {"", "-1 1:1\n", "-1 2:1\n", "1 0:1 8:1\n"};
    EXPECT_EQ(model.Read(file.path()), expected[agent]);
    EXPECT_EQ(model.Int("rows"), 3);
    EXPECT_EQ(model.Int("kept_rows"), agent == 0 ? 0 : 1);
    EXPECT_EQ(model.Int("features"), 9);
    fingerprints.push_back(model.Text("fingerprint"));
    EXPECT_EQ(fingerprints.back(), fingerprints[0]);
    model.Read(changed.path());
    EXPECT_NE(model.Text("fingerprint"), fingerprints[0]);
  }
}

TEST(Input, EveryShareAndThreadCountReportsTheFirstFault) {
  const std::string good = Repeat("1 1:1\n", 60'000);
  const TemporaryFile file("2 1:1\n" + good + "3 1:1\n" + good + "1 1:x\n");
  for (const char* threads : {"1", "4"}) {
    for (const int first : {0, 6}) {
      EXPECT_MENTIONS(ReadShare(file.path(), first, 1, {{"threads", threads}}),
                      "format_error:60002: the label '3' is a third class");
    }
  }
}

}  // namespace
