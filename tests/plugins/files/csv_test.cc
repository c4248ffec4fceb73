#include "tests/plugins/files/reading.h"

namespace {

const std::string kTable =
    "1 0:0.5 1:1234 2:-2\n-1 1:7 2:0.25\n1 0:3 1:1 2:1\n";
const std::string kBody = "1,0.5,1234,-2\n0,0,7,0.25\n1,3,1,1\n";

TEST(Csv, DialectsGiveTheCleanFilesRows) {
  for (const char* text : {
           "1,0.5,1234,-2\n0,0,7,0.25\n1,3,1,1",
           "1\t0.5\t1234\t-2\r\n0\t0\t7\t0.25\r\n1\t3\t1\t1\r\n",
           "1,0.5,1234,-2\r0,0,7,0.25\r1,3,1,1\r",
           "1,0.5,1234,-2\r\r\n0,0,7,0.25\r\r\n1,3,1,1\r\r\n",
           "1|0.5|1234|-2\n0|0|7|0.25\n1|3|1|1\n",
           " 1  0.5 1234 -2\n 0  0\t7  0.25\n 1  3 1 1 \n",
           "1, 0.5, 1234, -2\n0, 0, 7, 0.25\n1, 3, 1, 1\n",
           "1,\t0.5,\t1234,\t-2\n0,\t0,\t7,\t0.25\n1,\t3,\t1,\t1\n",
           "1;0,5;1234;-2\n0;0;7;0,25\n1;3;1;1\n",
           "1 0,5 1234 -2\n0 0,0 7 0,25\n1 3,0 1 1\n",
           "1;0,5;1.234;-2\n0;0;7;0,25\n1;3;1;1\n",
           "1;0,5;1\u00a0234;\u22122\n0;0;7;2,5E-01\n1;3;1;1\n",
           "1;0.5;1'234;-2\n0;0;7;0.25\n1;3;1;1\n",
           "1,0.5,\"1,234\",-2\n0,0,7,0.25\n1,3,1,1\n",
           "1,\"0,5\",1234,-2\n0,0,7,\"0,25\"\n1,3,1,1\n",
           "\ufeff\"1\",\"0.5\",1234,\"-2\"\n0, \"0\" ,7,0.25\n1,3,1,1\n",
           "1,0.5,1234,-2,\n0,0,7,0.25,,\n,,,,\n1,3,1,1,\n",
           ",1,0.5,1234,-2\n,0,0,7,0.25\n,1,3,1,1\n",
           "sep=;\n1;0.5;1234;-2\n0;0;7;0.25\n1;3;1;1\n",
           "yes,0.5,1234,-2\nNo,FALSE,7,0.25\n# note\nyes,3,True,1\n",
           "+,0.5,1234,-2\n-,0,7,0.25\n+,3,1,1\n",
           "True,0.5,1234,-2\nFalse,0,7,0.25\nTRUE,3,1,1\n",
           "\"\u00ed,\"\"\",0.5,1234,-2\nn,0,7,.25\n\"\xed,\"\"\",3,1,1",
       }) {
    EXPECT_EQ(ReadText(text), kTable) << text;
  }
}

TEST(Csv, HeadersAndTitlesAreNotRows) {
  for (const char* top : {
           "y,a,b,c\n",
           "y,a,b,c,\n",
           "\"y\",\"a, in\nmeters\",b,c\n",
           "# y,a,b,c\n",
           "# a remark\n",
           "Heart data\n",
           "Heart data,,,\n,,,\ny,a,b,c\n",
           "Report of 12:30, 5\" disks\nYear,2024\n\ny,a,b,c\n",
           ",size,size,age\ny,a,b,c\n",
           "y,a,b,c\n,m,-,s\n",
           "y,a,b,c\n-,-,-,-\n",
           "y,a,b,c\n#########\n# one, 2, and, more\n",
           "y,400,410,420\n",
           "y,2020-01,2020-02,2020-03\n",
           "y,age,2019,2020\n",
           "H\xf6he,a,b,c\n",
       }) {
    EXPECT_EQ(ReadText(top + kBody), kTable) << top;
  }
  EXPECT_EQ(ReadText("y,a\n1,2\ny,a\n0,3\n"), "1 0:2\n-1 0:3\n");
}

TEST(Csv, AHeaderOfNumbersIsRecognizedOrAskedAbout) {
  EXPECT_EQ(ReadText("0,1,2,3,4,5\n7,0,0,0,0,9\n", kRegression), "7 4:9\n");
  EXPECT_MENTIONS(ReadText("0,1,2,3\n" + kBody),
                  ":1: '0,1,2,3' may be a row or the numbers");
  EXPECT_EQ(ReadText("0,1,2,3\n" + kBody, {{"header", "yes"}}), kTable);
  EXPECT_EQ(ReadText("0,1,2,3\n" + kBody, {{"header", "no"}}),
            "-1 0:1 1:2 2:3\n" + kTable);
  EXPECT_MENTIONS(ReadText("9,8,5,6\n" + kBody), "set option header to yes");
  EXPECT_EQ(ReadText("class,1,2,3,4\nb,0,0,0,5\na,6,0,0,0\n"),
            "1 3:5\n-1 0:6\n");
}

TEST(Csv, AnIndexColumnIsLeftOut) {
  const std::string rows = "0,1,0.5,1234,-2\n1,0,0,7,0.25\n2,1,3,1,1\n";
  for (const char* header :
       {",y,a,b,c\n", "\"\",\"y\",\"a\",\"b\",\"c\"\n", "y,a,b,c\n",
        "Unnamed: 0,y,a,b,c\n", ",0,1,2,3\n", "#,y,a,b,c\n"}) {
    EXPECT_EQ(ReadText(header + rows), kTable) << header;
  }
  EXPECT_MENTIONS(ReadText(",a,b,c\n" + kBody), ":1: column 1 has no name");
  EXPECT_EQ(ReadText(",a,b,c\n" + kBody, {{"label", "1"}}), kTable);
  EXPECT_MENTIONS(ReadText("a,b,c\n" + kBody),
                  ":1: the header names 3 columns");
}

TEST(Csv, AFaultyFirstRowIsNotAHeader) {
  for (const char* row :
       {"1,,3,4", "1,NA,3,4", ",0.5,3,4", "?,2,3,4", "1,abc,3,4", "1,2", "1",
        "NA,NA,NA,NA", "inf,2,3,4", "1,2,3,4,5", "#N/A,2,3,4", "1x,2,3,4"}) {
    const std::string text = row + ("\n" + Repeat(kBody, 2));
    EXPECT_MENTIONS(ReadText(text, kRegression), "format_error:1: ") << row;
    EXPECT_MENTIONS(ReadText("y,a,b,c\n" + text, kRegression),
                    "format_error:2: ")
        << row;
  }
  EXPECT_MENTIONS(ReadText("y,a\nyes,high\nno,1\nyes,2\n"),
                  ":2: column 2 ('a'): 'high' is not a number");
  EXPECT_MENTIONS(ReadText("yes,,\nno,1,2\nyes,2,3\n"),
                  ":1: column 2: the value is missing");
}

TEST(Csv, FaultsGetTheirLineAndCause) {
  for (const auto& [row, cause] : Options{
           {"1,2,,4", "column 3 ('b'): the value is missing"},
           {"1,2,3,", "column 4 ('c'): the value is missing"},
           {"1,NaN,3,4", "column 2 ('a'): 'NaN' is a missing value"},
           {"1,#DIV/0!,3,4", "column 2 ('a'): '#DIV/0!' is a missing value"},
           {"1,12%,3,4", "column 2 ('a'): '12%' is not a number"},
           {"1,\"0,5\",3,4",
            "column 2 ('a'): '0,5' does not fit the decimal point"},
           {"1,1,234.5,3,4", "the row has 5 columns, but the table has 4"},
           {"1,\"2,3,4", "a quote opens a field and does not close it"},
           {"a\x1b,2,3,4", "label: 'a\\x1b' has a control character"},
           {",2,3,4", "label: the value is missing"},
           {"#####,2,3,4", "column 1 ('y'): '#####' is not a number"},
           {"# 1,2,3,4", "column 1 ('y'): '# 1' is not a number"},
           {"Total,2,3,4", "the label 'Total' is a third class"},
       }) {
    std::string text = "y,a,b,c\n" + kBody;
    text += row + "\n";
    EXPECT_MENTIONS(ReadText(text + kBody), "format_error:5: " + cause);
  }
  EXPECT_MENTIONS(ReadText("", {{"label", "y"}}),
                  "the file has no rows of data");
  EXPECT_MENTIONS(ReadText("y,a,b\n"), "the file has no rows of data");
}

TEST(Csv, AnAmbiguousMarkNeedsTheOption) {
  EXPECT_MENTIONS(ReadText("1;1.234\n0;2\n"),
                  ":1: column 2: '1.234' may have a decimal mark");
  EXPECT_MENTIONS(ReadText("1\t1,234\n0\t2\n"),
                  ":1: column 2: '1,234' may have");
  EXPECT_EQ(ReadText("1;1.234\n0;2\n", {{"decimal_mark", "comma"}}),
            "1 0:1234\n-1 0:2\n");
  EXPECT_EQ(ReadText("1;1.234\n0;2\n", {{"decimal_mark", "point"}}),
            "1 0:1.234\n-1 0:2\n");
  EXPECT_EQ(ReadText("1,1.234\n0,2\n"), "1 0:1.234\n-1 0:2\n");
  EXPECT_EQ(ReadText(Repeat("1;2\n", 1000) + "0;0,5\n"),
            Repeat("1 0:2\n", 1000) + "-1 0:0.5\n");
}

TEST(Csv, PointsAmongHundredsMayGroupThousands) {
  const std::string prices = "y\tprice\n1\t1.250\n0\t980\n";
  EXPECT_MENTIONS(ReadText(prices), ":2: column 2 ('price'): '1.250' may have");
  EXPECT_EQ(ReadText(prices, {{"decimal_mark", "comma"}}),
            "1 0:1250\n-1 0:980\n");
  EXPECT_EQ(ReadText(prices + "1\t2.5\n"), "1 0:1.25\n-1 0:980\n1 0:2.5\n");
  EXPECT_EQ(ReadText("1\t1.250\t980\n0\t2\t100\n"),
            "1 0:1.25 1:980\n-1 0:2 1:100\n");
}

TEST(Csv, AFirstColumnOfTextMayStartWithAHash) {
  for (const char* text :
       {"id,y,a\n#1,1,2\np2,0,3\n# note\n#3,1,4\n",
        "id,y,a\n#1,1,2\n#2,0,3\n#3,1,4\n", "#1,1,2\np2,0,3\np3,1,4\n"}) {
    EXPECT_EQ(ReadText(text, {{"ignore_columns", "1"}}),
              "1 0:2\n-1 0:3\n1 0:4\n")
        << text;
  }
  EXPECT_EQ(ReadText("y,a\nb,2\n#a,3\nb,4\n"), "1 0:2\n-1 0:3\n1 0:4\n");
}

TEST(Csv, OptionsChooseTheColumns) {
  const std::string text =
      "id,a,note,b,H\xf6he\nx1,1,\"two\nlines\",2,9\nx2,3,2024-01-02 "
      "12:30,4,8\n";
  for (const char* label : {"H\u00f6he", "h\u00f6HE", "5", "last"}) {
    EXPECT_EQ(ReadText(text, {{"label", label}, {"ignore_columns", "1, note"}}),
              "1 0:1 1:2\n-1 0:3 1:4\n")
        << label;
  }
  EXPECT_MENTIONS(ReadText(text + "x3,?,,4,8\n",
                           {{"label", "5"}, {"ignore_columns", "1,3"}}),
                  ":5: column 2");
  EXPECT_MENTIONS(
      ReadText(text, {{"label", "z"}}),
      ":1: option label names 'z', but the columns are 1 to 5: 'id', 'a'");
  EXPECT_MENTIONS(ReadText("a,a,b\n1,2,3\n", {{"label", "a"}}),
                  "several columns are named 'a'");
  const std::string numbered = "y,1,2\n1,5,6\n0,7,6\n";
  EXPECT_MENTIONS(ReadText(numbered, {{"label", "1"}}), "the name of column 2");
  EXPECT_EQ(ReadText(numbered, {{"label", "+1"}}), "1 0:5 1:6\n-1 0:7 1:6\n");
  EXPECT_EQ(ReadText("1\t\t2\n0\t\t3\n", {{"delimiter", "space"}}),
            "1 0:2\n-1 0:3\n");
}

TEST(Csv, QuotedLineBreaksSurviveTheEndsOfChunks) {
  EXPECT_EQ(ReadText(Repeat("1,\"a\n\nb\n\",2\n0,,3\n", 30'000),
                     {{"ignore_columns", "2"}}),
            Repeat("1 0:2\n-1 0:3\n", 30'000));
}

// Found by fuzzing: the sample's lines are marked twice.
TEST(Csv, AQuotedWindowsLineBreakCountsAsOneLine) {
  EXPECT_MENTIONS(ReadText("y,\"a\r\nb\"\r\n1,2\r\n0,?\r\n"),
                  ":4: column 2 ('a b')");
}

TEST(Csv, ATestFilesColumnsAreMatchedByName) {
  const std::string training = "a,y,b\n1,no,2\n3,yes,4\n";
  const Options label = {{"label", "y"}};
  for (const char* test : {"a,y,b\n5,no,6\n", "B;extra;a;y\n6;7;5;no\n",
                           "5,no,6\n", "no 1:5 2:6\n"}) {
    EXPECT_EQ(ReadAsTest(training, test, label), "-1 0:5 1:6\n") << test;
  }
  EXPECT_MENTIONS(ReadAsTest(training, "a,y,c\n5,no,6\n", label),
                  "column 'b' is missing");
  EXPECT_MENTIONS(ReadAsTest(training, "5,no\n", label),
                  "but the training data has 2");
}

}  // namespace
