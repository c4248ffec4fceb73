// Text columns, missing values and standardizing.
#include "tests/plugins/files/reading.h"

namespace {

TEST(Text, LevelsBecomeIndicatorsInEveryDialect) {
  for (const char* text : {
           "y,ward,a\n1,west,2\n0,east,0\n1,west,3\n",
           "1, west, 2\n0, \"east\", 0\n1, west , 3\n",
           "1 west 2\n0 east 0\n1 west 3\n",
           "y,ward,a\nyes,w 1 2,2\nno,e 3,0\nyes,w 1 2,3\n",
           "y;ward;a\nyes;s\374d;2,0\nno;ost;0,0\nyes;s\u00fcd;3,0\n",
           "y,ward,a\n1,20-29,2\n0,10-19,0\n1,20-29,3\n",
           "y,ward,a\n1,A,2\n0,0,0\n1,A,3\n",
       }) {
    EXPECT_EQ(ReadText(text), "1 1:1 2:2\n-1 0:1\n1 1:1 2:3\n") << text;
  }
}

TEST(Text, ATableOfTextAloneMayHaveAHeader) {
  const std::string rows = Repeat("p,x,s\ne,y,s\n", 5);
  const std::string expected = Repeat("1 0:1 2:1\n-1 1:1 2:1\n", 5);
  EXPECT_EQ(ReadText(rows), expected);
  EXPECT_EQ(ReadText("class,cap,ring\n" + rows), expected);
}

TEST(Text, LateLevelsReachEveryShareAndThread) {
  const TemporaryFile file(Repeat("1,m,2\n", 50'000) + "0,a,3\n0,z,4\n");
  for (const char* missing : {"error", "drop"}) {
    std::string shares;
    for (const int agent : {0, 1}) {
      Model model({{"threads", "3"}, {"missing", missing}});
      proxmesh_linear_keep_agents(model.get(), 2, agent, 1);
      shares += model.Read(file.path());
      EXPECT_EQ(model.Text("feature_names"),
                "column 2=a\ncolumn 2=m\ncolumn 2=z\ncolumn 3");
    }
    EXPECT_TRUE(shares ==
                Repeat("1 1:1 3:2\n", 50'000) + "-1 0:1 3:3\n-1 2:1 3:4\n");
  }
}

TEST(Text, WhatIsNoLevelIsRefused) {
  for (const auto& [values, cause] : Options{
           {"1,2\n0,x\n1,3\n", "'x' is not a number, in a column of numbers"},
           {Repeat("1,2\n0,3\n", 300) + "1,x\n", ":602: column 2 ('a b')"},
           {Repeat("1,5%\n0,7 %\n", 2), "'5%' is not a number"},
           {Repeat("1,$5\n0,$7\n", 2), "'$5' is not a number"},
           {Repeat("1,31.1.24\n0,1.2.24\n", 2), "is a date"},
           {Repeat("1,5-Jan-24\n0,6-Jan-24\n", 2), "is a date"},
           {Repeat("1,12:30:00\n0,8:15:00\n", 2), "is a date or a time"},
           {"1,p1\n0,p2\n1,p3\n", "3 different texts in 3 rows"},
           {"1,NA\n0,NA\n", "every value is missing"},
       }) {
    const std::string failure =
        ReadText("y,a b\n" + values, {{"missing", "drop"}, {"label", "y"}});
    EXPECT_MENTIONS(failure, cause);
    EXPECT_MENTIONS(failure, "option ignore_columns='a b'");
  }
}

TEST(Text, AdviceSurvivesManyFaults) {
  std::string header = "y";
  for (int k = 0; k < 60; ++k) header += ",day" + std::to_string(k);
  const std::string days = Repeat(",2024-01-01", 60) + "\n";
  EXPECT_MENTIONS(ReadText(header + "\n1" + days + "0" + days), ",day58,day59");
}

TEST(Text, LikelyMisspellingsAreDoubted) {
  Model model;
  model.Read(TemporaryFile("1,West\n0,west.\n1,West\n").path());
  EXPECT_MENTIONS(model.Text("warnings"), "'West' and 'west.' count as");
  model.Read(TemporaryFile(Repeat("1,west\n", 30) + "0,wets\n").path());
  EXPECT_MENTIONS(model.Text("warnings"), "'wets' occurs only once");
}

TEST(Missing, RowsAreDroppedOrFilledInAndCounted) {
  const TemporaryFile file("y,a,w\n1,2,e\n0,,w\n1,4,?\n?,9,n\n0,0,w\n1,2,w\n");
  Model drop(Options{{"missing", "drop"}});
  EXPECT_EQ(drop.Read(file.path()), "1 0:2 1:1\n-1 2:1\n1 0:2 2:1\n");
  EXPECT_EQ(drop.Int("dropped_rows"), 3);
  Model mean(Options{{"missing", "mean"}});
  EXPECT_EQ(mean.Read(file.path()),
            "1 0:2 1:1\n-1 0:2 2:1\n1 0:4 1:0.25 2:0.75\n-1 2:1\n1 0:2 2:1\n");
  EXPECT_EQ(mean.Int("dropped_rows"), 1);
  EXPECT_EQ(mean.Int("filled_values"), 2);
  EXPECT_MENTIONS(ReadText("y,a,b\n1,2,\n0,,3\n", {{"missing", "drop"}}),
                  "none is left");
}

TEST(Standardize, OnlyATableWithAnInterceptIsCentered) {
  const std::string table = "1,1700000002,7\n0,1700000006,7\n";
  const Options both = {{"standardize", "1"}, {"intercept", "1"}};
  EXPECT_EQ(ReadText(table, both), "1 0:-1\n-1 0:1\n");
  EXPECT_EQ(ReadText(table, {{"standardize", "1"}}),
            "1 0:850000001 1:7\n-1 0:850000003 1:7\n");
  EXPECT_EQ(ReadText("1 1:8\n0\n", both), "1 0:2\n-1\n");
  EXPECT_EQ(ReadAsTest(table, "1,1700000010,7\n", both), "1 0:3\n");
}

TEST(Signature, SitesShareOneOnlyWhereTheirFeaturesAgree) {
  const TemporaryFile both("y,a,w\n1,2,e\n0,3,w\n1,4,w\n");
  const TemporaryFile one("w,y,a\nw,0,5\nw,0,6\n");
  const Options options = {
      {"label", "y"}, {"standardize", "1"}, {"positive_class", "1"}};
  Model first(options);
  Model second(options);
  first.Read(both.path());
  second.Read(one.path());
  EXPECT_MENTIONS(first.Text("signature"), "\ncolumns=a,w=e,w=w\n");
  EXPECT_NE(second.Text("signature"), first.Text("signature"));
  proxmesh_linear_set_columns(second.get(), first.Text("columns").c_str());
  second.Read(one.path());
  EXPECT_EQ(second.Text("signature"), first.Text("signature"));
  EXPECT_NE(second.Text("checksum"), first.Text("checksum"));
}

}  // namespace
