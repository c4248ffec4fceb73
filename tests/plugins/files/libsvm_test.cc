#include <array>
#include <random>

#include "tests/plugins/files/reading.h"
#include "tests/shared_data.h"

namespace {

TEST(Libsvm, VariantsGiveTheCleanFilesRows) {
  for (const char* text : {
           "1 1:0.5 3:-2\n-1\n-1 2:1\n",
           "+1 1:.5 3:-2.\n-1.0\n-1e0 2:+1",
           "1 0:0.5 2:-2\n-1\n-1 1:1\n",
           "1 3:-2 1:5e-1\n-1 2:0\n-1 3:0 2:1\n",
           "# top\n\n1 qid:7 1:0.5 3:-2 # a\n  \n-1#b\n-1 qid:8 2:1#c\n",
           "  1\t1:0.5 \t 3:-2 \r\n-1\r\n\r\n-1 2:1\r\n\x1a",
           "1 1:0.5 3:-2\r-1\r-1 2:1\r",
           "2 1:0.5 3:-2\n1\n1 2:1\n",
           "1 1:0.5 3:-2\n0\n-0 2:1\n",
           "spam 1:0.5 3:-2\nham\nham 2:1\n",
           "1\u00a01:5D-1 003:\u22122\n-1\n\ufeff-1 2:1\n",
       }) {
    EXPECT_EQ(ReadText(text), "1 0:0.5 2:-2\n-1\n-1 1:1\n") << text;
  }
}

TEST(Libsvm, FaultsGetTheirLineAndCause) {
  for (const auto& [row, cause] : Options{
           {"1 2:", "index 2: the value is missing"},
           {"1 2:nan", "index 2: 'nan' is a missing value"},
           {"1 2:-inf", "index 2: '-inf' is not finite"},
           {"1 2:1e999", "index 2: '1e999' is not finite"},
           {"1 2:0x10", "index 2: '0x10' is not a number"},
           {"1 2:1e", "index 2: '1e' is not a number"},
           {"1 2:1,234", "index 2: '1,234' has a comma"},
           {"1 2:1 2:0", "index 2 is repeated"},
           {"1 5:1 2:1 5:1", "index 5 is repeated"},
           {"1 -2:1", "the index in '-2:1' is not a whole number"},
           {"1 :1", "the index in ':1' is not a whole number"},
           {"1 2:1 7", "'7' is not of the form index:value"},
           {"2:1 3:1", "the row starts with '2:1', and has no label"},
           {"1,-1 2:1", "the row has several labels"},
           {"nan 2:1", "label: 'nan' is a missing value"},
           {"inf 2:1", "label: 'inf' is not finite"},
           {"0 2:1", "the label '0' is a third class after '1' and '-1'"},
           {"1 2:\x01\xe9", "index 2: '\\x01\u00e9' is not a number"},
       }) {
    EXPECT_MENTIONS(ReadText("1 1:1\n\n# note\n-1 1:2\n" + row + "\n1 1:1\n"),
                    "format_error:5: " + cause);
  }
}

TEST(Libsvm, ATitleIsRefusedOrSkipped) {
  const std::string text = "Heart data\n1 1:1\n-1 2:1\n";
  EXPECT_MENTIONS(ReadText(text),
                  ":1: 'data' is not of the form index:value; a title");
  EXPECT_EQ(ReadText(text, {{"skip_lines", "1"}}), "1 0:1\n-1 1:1\n");
}

TEST(Libsvm, FilesWithoutDataAreRefused) {
  for (const char* text : {"", "\n \n", "# a comment\n", "\ufeff"}) {
    EXPECT_EQ(ReadText(text), "format_error: the file has no rows of data");
  }
  EXPECT_EQ(ReadText("1\n-1\n"), "format_error: no row has a feature");
  EXPECT_EQ(ReadText("1\n-1\n", {{"intercept", "1"}}), "1\n-1\n");
}

TEST(Libsvm, OptionsFixTheBaseAndTheWidth) {
  const TemporaryFile file("1 1:1\n-1 3:1 4:0\n");
  Model plain;
  plain.Read(file.path());
  EXPECT_EQ(plain.Int("features"), 4);
  Model wide({{"index_base", "0"}, {"features", "9"}, {"intercept", "1"}});
  EXPECT_EQ(wide.Read(file.path()), "1 1:1\n-1 3:1\n");
  EXPECT_EQ(wide.Int("dimension"), 10);
  EXPECT_EQ(wide.Int("index_base"), 0);
  EXPECT_EQ(ReadPath(file.path(), {{"features", "3"}}),
            "format_error:2: index 4 occurs, but option features is 3");
  EXPECT_MENTIONS(ReadText("1 3:1\n-1 0:1\n", {{"features", "3"}}),
                  ":1: index 3 occurs");
  EXPECT_MENTIONS(ReadText("1 3:1\n-1 0:1\n", {{"index_base", "1"}}),
                  ":2: index 0 occurs");
  EXPECT_MENTIONS(ReadPath(file.path(), {{"label", "2"}}), "is for CSV files");
}

TEST(Libsvm, ALateZeroIndexShiftsEveryRow) {
  EXPECT_EQ(ReadText(Repeat("1 1:1\n", 50'000) + "-1 0:1\n"),
            Repeat("1 1:1\n", 50'000) + "-1 0:1\n");
}

TEST(Libsvm, OneClassNeedsItsSign) {
  EXPECT_MENTIONS(ReadText("1 1:1\n1 2:1\n"), "every row has the label '1'");
  EXPECT_EQ(ReadText("1 1:1\n", {{"positive_class", "2"}}), "-1 0:1\n");
  EXPECT_EQ(ReadText("1 1:1\n2 1:2\n", {{"positive_class", "+1"}}),
            "1 0:1\n-1 0:2\n");
  EXPECT_MENTIONS(ReadText("1 1:1\n2 1:2\n", {{"positive_class", "3"}}),
                  "positive_class is '3', but the labels are '1' and '2'");
}

TEST(Libsvm, ATestFileFollowsTheTrainingFile) {
  const std::string from_zero = "1 0:1\n2 2:1\n";
  const std::string from_one = "1 1:1\n2 3:1\n";
  EXPECT_EQ(ReadAsTest(from_zero, "1 1:5\n"), "-1 1:5\n");
  EXPECT_EQ(ReadAsTest(from_one, "2 1:5 3:6 4:7 90000000:1\n"), "1 0:5 2:6\n");
  EXPECT_MENTIONS(ReadAsTest(from_one, "1 0:5\n"),
                  ":1: index 0 occurs, but the training file");
  EXPECT_MENTIONS(ReadAsTest(from_one, "1 1:5\n0 1:5\n"),
                  ":2: the label '0' is a third class after the training "
                  "data's '1' and '2'");
  EXPECT_EQ(ReadAsTest(from_one, "7.5 2:5\n", kRegression), "7.5 1:5\n");
  EXPECT_EQ(ReadAsTest("b 1:1\n", "a 1:5\nb 1:6\n", {{"positive_class", "b"}}),
            "-1 0:5\n1 0:6\n");
}

// strtod rounds correctly, and shares no code with the fast path.
TEST(Libsvm, ValuesAreCorrectlyRounded) {
  std::vector<std::string> numbers = {
      "9007199254740993",
      "0.1",
      "2.2250738585072011e-308",
      "4.9e-324",
      "1e-400",
      "1.7976931348623157e308",
      "0.000000000000000000000000000000123",
      "1.00000000000000011102230246251565404236316680908203126",
      "999999999999999",
      "18446744073709551617"};
  std::mt19937_64 random(1);
  while (numbers.size() < 20'000) {
    std::string text = std::to_string(random()).substr(0, 1 + random() % 19);
    text.insert(random() % (text.size() + 1), ".");
    if (random() % 8 == 0) text += "e-" + std::to_string(random() % 300);
    numbers.push_back((random() % 2 == 0 ? "-" : "") + text);
  }
  std::string text;
  std::string expected;
  for (const std::string& number : numbers) {
    using proxmesh::internal::Concat;
    const double value = std::strtod(number.c_str(), nullptr);
    text += Concat(number, " 1:", number, "\n");
    expected +=
        value == 0 ? Concat(value, "\n") : Concat(value, " 0:", value, "\n");
  }
  EXPECT_TRUE(ReadText(text, kRegression) == expected);
}

TEST(Libsvm, PublicFilesHaveTheirKnownShapes) {
  SKIP_WITHOUT_DATA();
  using Shape = std::array<int64_t, 3>;  // As scikit-learn and NumPy read them.
  for (const auto& [name, shape] : std::vector<std::pair<std::string, Shape>>{
           {"a9a", {32561, 123, 451592}},
           {"heart_scale", {270, 13, 3378}},
           {"formats/australian_scale", {690, 14, 8447}},
           {"formats/agaricus.txt.test", {1611, 126, 35442}},
           {"formats/binary.test", {500, 28, 12915}},
       }) {
    Model model;
    ASSERT_EQ(proxmesh_linear_read(model.get(), DataPath(name).c_str()),
              PROXMESH_OK)
        << proxmesh_last_error();
    EXPECT_EQ(
        (Shape{model.Int("rows"), model.Int("features"), model.Int("entries")}),
        shape)
        << name;
  }
  const std::string classes = DataPath("formats/svmlight_classification.txt");
  EXPECT_MENTIONS(ReadPath(classes), ":6: the label '3' is a third class");
  EXPECT_EQ(
      ReadPath(classes, kRegression),
      "1 2:2.5 10:-5.2 15:1.5\n2 5:1 12:-3\n3 20:27\n4 1:12345678901.23456\n");
  EXPECT_MENTIONS(ReadPath(DataPath("formats/svmlight_multilabel.txt")),
                  ":2: the row has several labels");
}

}  // namespace
