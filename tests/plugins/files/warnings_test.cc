#include "tests/plugins/files/reading.h"
#include "tests/shared_data.h"

namespace {

std::string WarningsOf(const std::string& bytes, const Options& options = {}) {
  Model model(options);
  model.Read(TemporaryFile(bytes).path());
  return model.Text("warnings");
}

TEST(Warnings, ALineSkippedBelowTheHeaderIsNamed) {
  const std::string rows = "1,2,3\n0,4,5\n1,6,7\n";
  EXPECT_MENTIONS(WarningsOf("y,a,b\none,<0.1,n.d.\n" + rows),
                  "line 2, 'one,<0.1,n.d.', was skipped");
  EXPECT_EQ(WarningsOf("Title\ny,a,b\n" + rows), "");
}

TEST(Warnings, ThePublicDataHasNone) {
  SKIP_WITHOUT_DATA();
  for (const auto& [name, loss] :
       Options{{"a9a", "sigmoid"},
               {"heart_scale", "sigmoid"},
               {"housing_scale", "squared"},
               {"cadata", "squared"},
               {"formats/australian_scale", "sigmoid"},
               {"formats/binary.test", "sigmoid"}}) {
    Model model(Options{{"loss", loss}});
    model.Read(DataPath(name));
    EXPECT_EQ(model.Text("warnings"), "") << name;
  }
}

}  // namespace
