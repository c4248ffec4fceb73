// proxmesh generate. It draws only whole numbers, from an engine that the C++
// standard fixes, so a seed gives the same file on every platform.
#include <algorithm>
#include <random>
#include <string>

#include "support/error.h"
#include "support/hash.h"
#include "support/limits.h"
#include "tools/cli/command.h"
#include "tools/cli/output_file.h"

namespace proxmesh::internal::cli {
namespace {

constexpr int64_t kEntriesPerRow = 20;
constexpr int64_t kValueScale = 1000;

std::vector<FlagGroup> GenerateFlags() {
  return {{"Flags",
           {{"rows", Type::kInt, "10000", "[1, inf)", "Number of rows."},
            {"features", Type::kInt, "100", "[1, inf)", "Number of features."},
            {"seed", Type::kInt, "0", "",
             "Picks the rows. All seeds share one hidden model, so another "
             "seed gives a test set."},
            {"output", Type::kString, "-", "",
             "File to write; - is standard output."}}}};
}

// Every third feature matters, with a weight of 1 to 3 and either sign.
int64_t HiddenWeight(int64_t feature) {
  constexpr int64_t kWeights[] = {-3, -2, -1, 1, 2, 3};
  return feature % 3 == 0 ? kWeights[Hash().Add(feature).value() % 6] : 0;
}

// A row has one entry in each of a few equal bands of features. With `widest`
// it takes the last of each, which makes the file's width exact.
std::string RandomRow(int64_t features, bool widest, std::mt19937_64& engine) {
  const auto below = [&](int64_t end) {
    return static_cast<int64_t>(engine() % static_cast<uint64_t>(end));
  };
  const auto value = [&] { return below(2 * kValueScale + 1) - kValueScale; };
  const int64_t bands = std::min(features, kEntriesPerRow);
  int64_t margin = value();  // The labels' noise.
  std::string entries;
  for (int64_t band = 0; band < bands; ++band) {
    const int64_t first = features * band / bands;
    const int64_t end = features * (band + 1) / bands;
    const int64_t feature = widest ? end - 1 : first + below(end - first);
    const int64_t scaled = value();
    margin += HiddenWeight(feature) * scaled;
    entries += Concat(" ", feature + 1, ":",
                      static_cast<double>(scaled) / kValueScale);
  }
  return Concat(margin >= 0 ? "+1" : "-1", entries, "\n");
}

int RunGenerate(const Flags& flags) {
  flags.Check();
  const int64_t rows = flags.Int("rows");
  const int64_t features = flags.Int("features");
  Require(features <= kMaxDimension, "--features is ", features,
          ", but the limit is ", kMaxDimension);
  std::mt19937_64 engine(flags.Int("seed"));
  OutputFile output(flags.Text("output"));
  for (int64_t row = 0; row < rows && !output.failed(); ++row) {
    output.Append(RandomRow(features, row == 0, engine));
  }
  output.Commit();
  return kExitSuccess;
}

}  // namespace

Command GenerateCommand() {
  return {"generate", " [flags]",
          "Writes synthetic two-class data in LIBSVM format.", GenerateFlags,
          RunGenerate};
}

}  // namespace proxmesh::internal::cli
