// proxmesh_linear_pool_sites, with processes that take turns.
#include <deque>

#include "tests/plugins/files/reading.h"

namespace {

const Options kSite = {{"loss", "squared"}, {"site", "1"}};

Options With(Options options, const char* name, const char* value) {
  options.emplace_back(name, value);
  return options;
}

struct Process {
  Model& Add(const char* name, const std::string& rows,
             const Options& options = kSite, const std::string& columns = "") {
    Model& model = models.emplace_back(options);
    if (!columns.empty()) {
      proxmesh_linear_set_columns(model.get(), columns.c_str());
    }
    model.Read(TemporaryFile(rows).path());
    sites.push_back(model.get());
    names.push_back(name);
    return model;
  }

  // Its gather gives `gathered`, and returns `code`.
  std::string Pool() {
    const auto gather = [](void* data, const char* text, const char** texts) {
      Process& self = *static_cast<Process*>(data);
      ++self.gathers;
      self.own = text;
      *texts = self.gathered.c_str();
      if (self.code != 0) proxmesh_set_last_error("the radio is off");
      return self.code;
    };
    const int32_t status = proxmesh_linear_pool_sites(
        pool.get(), static_cast<int32_t>(sites.size()), sites.data(),
        names.data(), gather, this);
    return status == PROXMESH_OK ? "ok"
                                 : std::string(proxmesh_status_name(status)) +
                                       ": " + proxmesh_last_error();
  }

  Model pool;
  std::deque<Model> models;
  std::vector<proxmesh_linear*> sites;
  std::vector<const char*> names;
  std::string own, gathered;
  int32_t code = PROXMESH_CALLBACK_OK;
  int gathers = 0;
};

// A first call learns each one's text, and changes nothing since it fails.
std::string PoolBoth(Process& first, Process& second) {
  std::string all;
  for (Process* process : {&first, &second}) {
    process->Pool();
    all += process->own + "\f\f";  // With an absent process after each.
  }
  first.gathered = second.gathered = all;
  std::string outcome = first.Pool();
  EXPECT_EQ(second.Pool(), outcome);
  EXPECT_EQ(first.gathers + second.gathers, 4);
  return outcome;
}

TEST(Sites, GetTheLevelsAndMeansOfAllRows) {
  const Options options = With(kSite, "missing", "mean");
  Process first, second;
  Model& a = first.Add("a", "y,dose,ward\n1,2,east\n2,NA,east\n", options);
  Model& b = first.Add("b", "y,dose,ward\n3,4,west\n", options);
  Model& c = second.Add("c", "y,ward,dose\n4,north,9\n", options);
  ASSERT_EQ(PoolBoth(first, second), "ok");
  EXPECT_EQ(c.Text("feature_names"), "dose\nward=east\nward=north\nward=west");
  EXPECT_EQ(a.RowsText(), "1 0:2 1:1\n2 0:5 1:1\n");
  EXPECT_EQ(b.RowsText(), "3 0:4 3:1\n");
  EXPECT_EQ(c.RowsText(), "4 0:9 2:1\n");
  EXPECT_EQ(second.pool.Int("rows"), 4);
  EXPECT_EQ(second.pool.Int("filled_values"), 1);
  EXPECT_EQ(first.pool.Text("columns"), second.pool.Text("columns"));
}

TEST(Sites, SomeProcessMustHaveOne) {
  Process first, second;
  EXPECT_MENTIONS(PoolBoth(first, second), "no process has a site");
}

TEST(Sites, WithGivenColumnsAreCountedAndCompared) {
  const auto columns_of = [](const char* rows) {
    return Process().Add("all", rows).Text("columns");
  };
  const std::string columns = columns_of("y,u,v\n1,2,3\n");
  const Options options = With(kSite, "missing", "drop");
  Process first, second, third, fourth;
  first.Add("a", "y,u,v\n1,2,3\n1,NA,3\n", options, columns);
  second.Add("b", "y,v,u\n1,2,3\n4,5,6\n", options, columns);
  ASSERT_EQ(PoolBoth(first, second), "ok");
  EXPECT_EQ(first.pool.Int("rows"), 3);
  EXPECT_EQ(second.pool.Int("dropped_rows"), 1);
  EXPECT_EQ(first.pool.Text("columns"), "absent");
  third.Add("a", "y,u,v\n1,2,3\n", kSite, columns);
  fourth.Add("b", "y,u,v\n1,2,3\n", kSite, columns_of("y,v,u\n1,2,3\n"));
  EXPECT_MENTIONS(PoolBoth(third, fourth),
                  "on the columns: a has u,v, but b has v,u");
}

TEST(Sites, CopiesOfOneDataSetMustBeTheSame) {
  const auto outcome = [](const char* rows, const Options& options) {
    Process first, second;
    first.Add("a", "1 1:2\n3 2:4\n", kRegression);
    second.Add("b", rows, options);
    const std::string text = PoolBoth(first, second);
    return text == "ok" ? std::to_string(first.pool.Int("rows")) : text;
  };
  EXPECT_EQ(outcome("1 1:2\n3 2:4\n", kRegression), "2");
  EXPECT_MENTIONS(outcome("1 1:2\n3 2:5\n", kRegression),
                  "but b has 2 rows of 2 features with the fingerprint");
  EXPECT_MENTIONS(outcome("1 1:2\n3 2:4\n", kSite), "b has rows of its own");
  EXPECT_EQ(outcome("1 1:2\n3 2:4\n", With(kRegression, "l2", "3")),
            "process_mismatch: the sites disagree: a has l2=0, but b has l2=3");
}

TEST(Sites, AllLearnOfEverySitesFault) {
  Process first, second;
  Model& good = first.Add("a", "y,u\n1,2\n");
  first.Add("b", "y,u\n1,2\n2,NA\n");
  second.Add("c", "1 1:x\n");
  const std::string outcome = PoolBoth(first, second);
  EXPECT_MENTIONS(outcome, "format_error: b: ");
  EXPECT_MENTIONS(outcome, "option missing");
  EXPECT_MENTIONS(outcome, "\nc: ");
  EXPECT_EQ(good.RowsText(), "no data");
}

TEST(Sites, AllLearnOfABadArgument) {
  Process first, second;
  first.Add("a", "1 1:1\n");
  second.Add("b", "1 1:1\n");
  second.sites.push_back(second.sites[0]);
  second.names.push_back("c");
  EXPECT_MENTIONS(PoolBoth(first, second), "sites[1] is an earlier one");
}

TEST(Sites, OneThatKeepsNoAgentIsOnlyDescribed) {
  Process alone;
  Model& site = alone.Add("a", "y,u\nyes,2\n", {{"site", "1"}});
  const auto pool = [&] {
    return proxmesh_linear_pool_sites(alone.pool.get(), 1, alone.sites.data(),
                                      alone.names.data(), nullptr, nullptr);
  };
  EXPECT_LT(pool(), 0) << "one class cannot be encoded";
  proxmesh_linear_keep_agents(site.get(), 1, 0, 0);
  EXPECT_EQ(pool(), PROXMESH_OK);
  EXPECT_MENTIONS(alone.pool.Text("columns"), "\"yes\"");
  EXPECT_EQ(site.Int("kept_rows"), 1);
}

TEST(Sites, AFaultyGatherIsNamed) {
  Process process;
  process.Add("a", "1 1:1\n");
  EXPECT_MENTIONS(process.Pool(), "must give this process's text too");
  process.gathered = process.own + "\fhello\f";
  EXPECT_MENTIONS(process.Pool(), "the gathered text 'hello'");
  process.gathered = process.own + "\f";
  process.code = PROXMESH_ERROR_TIMEOUT;
  EXPECT_EQ(process.Pool(), "timeout: the radio is off");
  process.code = PROXMESH_CALLBACK_FATAL;
  EXPECT_MENTIONS(process.Pool(), "gather callback failed: the radio is off");
  process.code = PROXMESH_CALLBACK_OK;
  EXPECT_EQ(process.Pool(), "ok");
  process.Pool();
  process.gathered = process.own + "\f";
  EXPECT_MENTIONS(process.Pool(), "a: the rows are pooled already");
}

}  // namespace
