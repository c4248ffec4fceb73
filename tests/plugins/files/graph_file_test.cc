#include <set>

#include "tests/plugins/files/reading.h"
#include "tests/shared_data.h"

namespace {

// As in "3 agents | 0-1 | 1-2", or the failure.
std::string GraphAt(const std::string& path,
                    int32_t direction = PROXMESH_UNDIRECTED,
                    const char* columns = "") {
  proxmesh_graph* graph = nullptr;
  const int32_t status =
      *columns == 0
          ? proxmesh_linear_read_graph(path.c_str(), direction, &graph)
          : proxmesh_linear_read_graph_columns(path.c_str(), columns, direction,
                                               &graph);
  if (status != PROXMESH_OK) return FailureText(status, path);
  int64_t agents = 0;
  int64_t period = 0;
  proxmesh_graph_get_int(graph, "agents", &agents);
  proxmesh_graph_get_int(graph, "period", &period);
  std::string text = std::to_string(agents) + " agents";
  for (int64_t round = 0; round < period; ++round) {
    int32_t from[32];
    int32_t to[32];
    int64_t size = 0;
    EXPECT_EQ(
        proxmesh_graph_get_round(graph, round, 32, &size, from, to, nullptr),
        PROXMESH_OK);
    std::multiset<std::pair<int32_t, int32_t>> links;
    for (int64_t k = 0; k < size; ++k) {
      if (direction == PROXMESH_DIRECTED || from[k] < to[k])
        links.emplace(from[k], to[k]);
    }
    text += " |";
    for (const auto& [i, j] : links)
      text += proxmesh::internal::Concat(" ", i, "-", j);
  }
  proxmesh_graph_destroy(graph);
  return text;
}

std::string GraphOf(const std::string& bytes, const char* columns = "") {
  return GraphAt(TemporaryFile(bytes).path(), PROXMESH_UNDIRECTED, columns);
}

const char kTwoRounds[] = "4 agents | 0-1 2-3 | 1-2";

TEST(GraphFile, VariantsGiveTheCleanFilesGraph) {
  for (const char* text : {
           "0 0 1\n0 2 3\n1 1 2\n",
           "# round i j\n\n0 0 1 # first\r\n0 2 3#second\r1 1 2",
           "100 9 10\n20 -1 9 extra words\n20\t10\t200\t1A\n",
           "0 0 1\n0 1 0\n0.0 00 1\n0 2 3\n0 3 3\n1 1 2\n",
           "round,i,j\n0,0,1\n0,2,3\n1,1,2\n,,\n",
           "Contacts of day 1\nt i j\n0 0 1\n0 2 3\n1 1 2\n",
           "sep=;\n\"t\";\"i\";\"j\"\n9,5;0;1\n9,5;2;3\n10,25;1;2\n",
           ",t,i,j\n0,0,0,1\n1,0,2,3\n2,1,1,2\n",
           "source,target,time\n0,1,5\n2,3,5\n1,2,6\n",
           "from to time\nhub n1 5\nn2 n3 5\nn1 n2 6\n",
           "frame i j time\n0 0 1 9\n0 2 3 8\n1 1 2 7\n",
           "0 0e1 0e2\n0 0fa 0fb\n1 0e2 0fa\n",
           "0,Hub,Room #1\n0,Room #2,Room #3 # note\n1,Room #1,Room #2\n",
           "0 a \"b # x\"\n0 \"b # y\" c #note\n1 \"b # x\" \"b # y\"\n",
           "0,0,1 #first\n0,2,3\n1,1,2\n",
           "0 ann bob\n0 cy di\n1 bob cy\n",
           "0, Ann Lee, Bo Li\n0, Cy, Di\n1, Bo Li, Cy\n",
           "0 7 n2\n0 n10 z\xe9\n1 n2 n10\n0 z\u00e9 n10\n",
           "round from to\nt9 a b\nt9 c d\nt10 b c\n",
           "on,i,j\n2024-01-02 9h,0,1\n2024-01-02 9h,2,3\n2024-01-10,1,2\n",
           "9007199254740993 1 2\n9007199254740992 0 1\n9007199254740992 2 3",
           "0\u00a00\u00a01\n0 2 3\n1 1 2\n",
       }) {
    EXPECT_EQ(GraphOf(text), kTwoRounds) << text;
  }
  EXPECT_EQ(
      GraphOf(Filter("iconv -f UTF-8 -t UTF-16", "0 0 1\n0 2 3\n1 1 2\n")),
      kTwoRounds);
  EXPECT_EQ(GraphOf(Filter("gzip", "0 0 1\n0 2 3\n1 1 2\n")), kTwoRounds);
}

TEST(GraphFile, ASelfLinkNamesARoundAndAnAgent) {
  EXPECT_EQ(GraphOf("0 5 5\n"), "1 agents |");
  EXPECT_EQ(GraphOf("0 0 1\n1 2 2\n"), "3 agents | 0-1 |");
}

TEST(GraphFile, ADirectedLinkRunsFromTheFirstAgent) {
  EXPECT_EQ(
      GraphAt(TemporaryFile("0 2 0\n0 0 1\n1 1 2\n").path(), PROXMESH_DIRECTED),
      "3 agents | 0-1 2-0 | 1-2");
}

TEST(GraphFile, FaultsGetTheirLineAndCause) {
  for (const auto& [text, cause] : Options{
           {"# nothing\n", ": the file has no links"},
           {"0 1\n1 2\n",
            ":1: expected a round and two agents, but found '0 1'"},
           {"a b\nb c\n", ":1: expected a round and two agents"},
           {"0,0,1\n\n0,,2\n1,1,2\n", ":3: expected a round and two agents"},
           {"Contacts by time\n0 1 2\n",
            ":1: cannot tell which two of 'Contacts', 'by', 'time'"},
           {"source,target,weight\n0,1,5\n1,2,5\n",
            ":1: the agents are 'source', 'target', but no column"},
           {"source,target,weight\na,b,5\n", ":1: the agents are"},
           {"0 1 {}\n1 2 {}\n", ":1: expected a round and two agents"},
           {"0 1 {'weight': 2}\n", ":1: expected a round and two agents"},
           {"0,a,Room #B\n", ":1: 'Room #B' may end in a comment"},
           {"0 0 1\nx 1 2\n1 1 2\n", ":2: round: 'x' is not a number"},
           {"x 0 1\n0 1 2\n1 1 2\n", ":1: round: 'x' is not a number"},
           {"x 0 1\n0 1 2\ny 1 2\n",
            ":2: the round '0' is a number, but most others are text"},
           {"NaN 0 1\n0 1 2\n", ":1: round: 'NaN' is a missing value"},
           {"0 0 1\n0 NA 2\n", ":2: agent: 'NA' is a missing value"},
           {"01/02/2024 0 1\n", ":1: the date '01/02/2024' is ambiguous"},
       }) {
    EXPECT_MENTIONS(GraphOf(text), "format_error" + cause);
  }
}

TEST(GraphFile, AHeaderFindsItsColumnsAnywhere) {
  for (const char* text : {
           ",seconds,day,id1,id2\n0,0,5,0,1\n1,0,5,2,3\n2,20,5,1,2\n",
           "u v weight time\n0 1 5 0\n2 3 5 0\n1 2 7 1\n",
           "id,source,target,time\n7,0,1,5\n8,2,3,5\n9,1,2,6\n",
           ("room,FromNodeId,ToNodeId,Time (s)\n"
            "lab,a,b,5\nhall,c,d,5\nlab,b,c,6\n"),
           "t,class1,class2,user_a,user_b\n0,x,y,0,1\n0,x,x,2,3\n1,y,x,1,2\n",
           "day,rssi,node,node\n0,-70,0,1\n0,-71,2,3\n1,-70,1,2\n",
           ("time,src,src_port,dst,dst_port\n0,0,80,1,81\n0,2,80,3,82\n1,1,9,2,"
            "9\n"),
           "time,who,whom,duration\n0,0,1,9\n0,2,3,9\n1,1,2,9\n",
           "# source target time\n0 1 5\n2 3 5\n1 2 6\n",
           "\"t\" \"i\" \"j\"\n\"1\" 0 0 1\n\"2\" 0 2 3\n\"3\" 1 1 2\n",
           "Unnamed: 0,t,i,j\n0,0,0,1\n1,0,2,3\n2,1,1,2\n",
           "t,a,b\n0,a,b\n0,c,d\n1,b,c\n",
           "mon a b\nmon c d\ntue b c\n",
       }) {
    EXPECT_EQ(GraphOf(text), kTwoRounds) << text;
  }
  EXPECT_EQ(GraphAt(TemporaryFile("time,target,source\n0,0,1\n").path(),
                    PROXMESH_DIRECTED),
            "2 agents | 1-0");
}

TEST(GraphFile, ALinkOfTheOneSimulatorLivesFromUpUntilDown) {
  EXPECT_EQ(
      GraphOf(
          "0 CONN 0 1 up\n5 CONN 1 2 up\n9 CONN 0 1 down\n12 CONN 2 0 up\n"),
      "3 agents | 0-1 | 0-1 1-2 | 1-2 | 0-2 1-2");
  // Messages, a down in the other order, and a contact of no length.
  EXPECT_EQ(
      GraphOf("0.5 C M1 p0 p7 100\n1.0 CONN p0 p1 UP\n1.5 DE M1 p0 p1\n"
              "2.0 CONN p1 p0 down\n2.0 CONN p1 p2 up\n2.0 CONN p1 p2 down\n"
              "3.0 CONN p0 p2 down\n"),
      "3 agents | 0-1 | 1-2 |");
  EXPECT_EQ(GraphOf("0 CONN 0 1 up bt\n0 CONN 0 1 up wifi\n1 CONN 0 1 down "
                    "bt\n2 CONN 0 1 down wifi\n"),
            "2 agents | 0-1 | 0-1 |");
  EXPECT_EQ(GraphAt(TemporaryFile("0 CONN 0 1 up\n1 CONN 1 0 down\n").path(),
                    PROXMESH_DIRECTED),
            "2 agents | 0-1 1-0 |");
}

TEST(GraphFile, WhatMayBeMisreadIsRefused) {
  for (const auto& [text, cause] : Options{
           {"1 2 0.9\n1 3 0.5\n2 1 0.9\n", ": column 3 has fractions"},
           {"1;2;0,9\n1;3;0,5\n", ": column 3 has fractions"},
           {"1 2 7\n2 3 7\n3 4 2\n4 1 7\n",
            ": the agents seem to be in column 1 and column 2"},
           {"# source target weight\n0 1 1\n", ":1: the agents are"},
           {"round,source,target\nO,a,b\n0,c,d\n1,b,c\n",
            ":2: round: 'O' is not a number"},
           {"O,a,b\n0,c,d\n1,b,c\n",
            ":1: this is no link, but no header either"},
           {"date,time,i,j\n5,0,0,1\n",
            ":1: cannot tell which of 'date', 'time'"},
           {"day,seconds,i,j\n1,0,0,1\n2,0,1,2\n",
            ":3: the round '0' comes with both '1' and '2'"},
           {"time,room,who,whom\n0,lab,1,2\n1,lab,2,3\n",
            ": column 2 ('room') and column 3 ('who') share no label"},
           {"time,weight,who\n0,1,2\n", ":1: cannot tell which two"},
           {"t i j\n1 0 0 1\n2 0 1 2\n", ":1: the header has a name too few"},
           {"0 0 1 up\n4 0 1 down\n", ":1: column 4 says up or down"},
           {"t,i,j\n#N/A,0,1\n1,1,2\n", ":2: round: '#N/A' is a"},
           {"0 a -> b\n", ":1: agent: '->' is an arrow"},
           {"0 CONN 0 1 up\n1 CONN 0 1 off\n", ":2: expected a time, CONN"},
           {"0 CONN 0 1 up\n1 CON 0 1 down\n", ":2: expected a time, CONN"},
       }) {
    EXPECT_MENTIONS(GraphOf(text), "format_error" + cause);
  }
}

TEST(GraphFile, TheUserNamesTheColumns) {
  EXPECT_EQ(
      GraphOf("x,who,whom,when\n9,0,1,5\n9,2,3,5\n9,1,2,6\n", "When, who, 3"),
      kTwoRounds);
  EXPECT_EQ(GraphOf("0 1 5\n2 3 5\n1 2 6\n", "3,1,2"), kTwoRounds);
  EXPECT_EQ(GraphOf("0 0 1 up\n0 2 3 up\n1 1 2 up\n", "1,2,3"), kTwoRounds);
  for (const char* text :
       {"1 2 0.9\n2 3 0.5\n", "a,b\nb,c\n", "source,target\nhub,n1\nn1,n2\n",
        "hub n1 5\nn1 n2 6\n", "0 1 {}\n1 2 {}\n"}) {
    EXPECT_EQ(GraphOf(text, "1,2"), "3 agents | 0-1 1-2") << text;
  }
  EXPECT_EQ(GraphOf("0 a <-> b up\n1 b <-> c up\n2 b <-> a down\n", "1,2,4,5"),
            "3 agents | 0-1 | 0-1 1-2 | 1-2");
  for (const auto& [columns, cause] :
       Options{{"t,i,k", "but the header is 't i j'"},
               {"1,2,4", ":2: expected a round and two agents"},
               {"t,i,2", "names column 2 twice"},
               {"0,1,2", "a number from 1"},
               {"t", "a number from 1"}}) {
    EXPECT_MENTIONS(GraphOf("t i j\n0 0 1\n", columns.c_str()), cause);
  }
}

TEST(GraphFile, TheGraphKnowsItsReadingAndLabels) {
  proxmesh_graph* graph = nullptr;
  ASSERT_EQ(proxmesh_linear_read_graph(
                TemporaryFile("from,to,t\nbo,ann,0\nn10,n9,0\n").path().c_str(),
                PROXMESH_UNDIRECTED, &graph),
            PROXMESH_OK);
  const char* source = nullptr;
  const char* labels = nullptr;
  EXPECT_EQ(proxmesh_graph_get_source(graph, &source, &labels), PROXMESH_OK);
  EXPECT_STREQ(source,
               "rounds from column 3 ('t'), agents from column 1 ('from') and "
               "column 2 ('to')");
  EXPECT_STREQ(labels, "ann\nbo\nn9\nn10\n");
  EXPECT_EQ(proxmesh_graph_validate(graph), PROXMESH_ERROR_GRAPH);
  EXPECT_MENTIONS(proxmesh_last_error(), "{'ann', 'bo'}, {'n9', 'n10'}");
  EXPECT_EQ(proxmesh_graph_set_source(graph, "", "ann\nbo"),
            PROXMESH_ERROR_ARGUMENT);
  proxmesh_graph_destroy(graph);
}

TEST(GraphFile, TheReadingPointsOutTwoSpellingsOfALabel) {
  const TemporaryFile file("0 1.11 11.1\n0 ann bo\n1 bo Ann.\n");
  proxmesh_graph* graph = nullptr;
  ASSERT_EQ(proxmesh_linear_read_graph_columns(file.path().c_str(), "1,2,3",
                                               PROXMESH_UNDIRECTED, &graph),
            PROXMESH_OK);
  const char* source = nullptr;
  const char* labels = nullptr;
  EXPECT_EQ(proxmesh_graph_get_source(graph, &source, &labels), PROXMESH_OK);
  EXPECT_MENTIONS(source, "; 'ann' and 'Ann.' count as different agents");
  proxmesh_graph_destroy(graph);
}

TEST(GraphFile, BadArgumentsAreRefused) {
  proxmesh_graph* graph = nullptr;
  EXPECT_EQ(proxmesh_linear_read_graph(nullptr, 0, &graph),
            PROXMESH_ERROR_ARGUMENT);
  EXPECT_EQ(proxmesh_linear_read_graph("a", 2, &graph),
            PROXMESH_ERROR_ARGUMENT);
  EXPECT_EQ(proxmesh_linear_read_graph("a", 0, nullptr),
            PROXMESH_ERROR_ARGUMENT);
}

TEST(GraphFile, ThePublicFileHasThreeRounds) {
  SKIP_WITHOUT_DATA();
  EXPECT_EQ(GraphAt(DataPath("../graphs/ten_agents.txt")),
            "10 agents | 0-1 2-3 4-5 6-7 8-9 | 0-9 1-2 2-7 3-4 5-6"
            " | 0-5 1-6 3-9 4-6 7-8");
}

}  // namespace
