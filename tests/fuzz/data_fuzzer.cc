// The first byte chooses options, and the rest is a data file. After a '~'
// comes a second: to test, to predict, and to pool with.
#include <cmath>
#include <iterator>

#include "tests/fuzz/harness.h"
#include "tests/plugins/files/model_text.h"

namespace {

const Options kChoices[] = {
    {},
    {{"loss", "squared"}},
    {{"label", "y"}, {"ignore_columns", "id"}},
    {{"label", "last"}, {"header", "yes"}, {"loss", "huber"}},
    {{"format", "libsvm"}, {"features", "9"}, {"positive_class", "1"}},
    {{"format", "csv"}, {"header", "no"}, {"decimal_mark", "comma"}},
    {{"encoding", "shift_jis"}, {"skip_lines", "1"}, {"intercept", "1"}},
    {{"delimiter", "space"}, {"label", "2"}, {"ignore_columns", "1"}},
    {{"missing", "mean"}, {"standardize", "1"}, {"intercept", "1"}},
    {{"missing", "drop"}, {"loss", "squared"}},
    {{"missing", "drop"}, {"standardize", "1"}, {"label", "y"}},
    {{"missing", "mean"}, {"loss", "huber"}, {"header", "no"}},
};

bool IsFailure(const std::string& text) {
  // A row without a label starts with nan.
  return !text.empty() && text[0] >= 'a' && text.rfind("nan", 0) != 0;
}

void CheckOutcome(const Model& model, const std::string& text) {
  if (IsFailure(text)) {
    const std::string status = text.substr(0, text.find(':'));
    Check(status == "format_error" || status == "too_large" ||
              status == "invalid_argument",
          "a refusal names the file and blames the input", text);
    return;
  }
  const int64_t features = model.Int("features");
  const bool classes = model.Text("positive_class") != "absent";
  for (const auto& block : model.get()->data->rows.blocks) {
    for (int32_t row = 0; row < block.rows(); ++row) {
      const double label = block.labels[row];
      Check(classes ? std::abs(label) == 1 : std::isfinite(label),
            "labels are valid", text);
      int32_t previous = -1;
      for (int32_t k = block.starts[row]; k < block.starts[row + 1]; ++k) {
        Check(block.columns[k] > previous && block.columns[k] < features,
              "columns rise within the features", text);
        Check(std::isfinite(block.value(k)) && block.value(k) != 0,
              "values are finite and not zero", text);
        previous = block.columns[k];
      }
    }
  }
}

// The saved model reads back, and takes the rows or names a fault.
void CheckPredicting(const Model& model, const std::string& path) {
  constexpr int64_t kWidest = 10'000;
  const int64_t n = model.Int("dimension");
  if (n > kWidest) return;
  const std::vector<double> x(n);
  proxmesh_linear_set_solution(model.get(), n, x.data());
  const std::string text = model.Text("model");
  Model saved;
  Check(proxmesh_linear_set_model(saved.get(), text.c_str()) == PROXMESH_OK,
        "a saved model loads", text + proxmesh_last_error());
  const std::string rows = saved.Read(path);
  if (IsFailure(rows)) return CheckOutcome(saved, rows);
  std::vector<double> predictions(saved.Int("rows") +
                                  saved.Int("dropped_rows"));
  Check(proxmesh_linear_predict(saved.get(),
                                static_cast<int64_t>(predictions.size()),
                                predictions.data(), nullptr) == PROXMESH_OK,
        "rows that were read are predicted", rows);
}

// Whatever two sites pool, each can be encoded by or refuses.
void CheckPooling(Options options, const std::string& first,
                  const std::string& second) {
  options.emplace_back("site", "1");
  Model sites[] = {Model(options), Model(options)};
  Model pool;
  for (const int k : {0, 1}) {
    proxmesh_linear_read(sites[k].get(), (k == 0 ? first : second).c_str());
    if (proxmesh_linear_pool_columns(pool.get(), "site",
                                     sites[k].Text("columns").c_str()) < 0) {
      return;
    }
  }
  for (const Model& site : sites) {
    if (proxmesh_linear_set_columns(site.get(), pool.Text("columns").c_str()) ==
        PROXMESH_OK) {
      CheckOutcome(site, site.RowsText());
    }
  }
}

}  // namespace

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const Options& options = kChoices[data[0] % std::size(kChoices)];
  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1,
                               size - 1);
  const size_t split = bytes.find('~');
  const MemoryFile file(bytes.substr(0, split));
  Model model(options);
  const std::string whole = model.Read(file.path());
  CheckOutcome(model, whole);

  std::string shares;
  for (int agent = 0; agent < 2; ++agent) {
    Model share(options);
    proxmesh_linear_keep_agents(share.get(), 2, agent, 1);
    if (IsFailure(whole)) shares.clear();
    shares += share.Read(file.path());
  }
  Check(shares == whole, "shares add up to the whole",
        shares + "\nagainst\n" + whole);

  if (split != std::string_view::npos && !IsFailure(whole)) {
    const MemoryFile other(bytes.substr(split + 1));
    Model test;
    CheckOutcome(test, test.Read(other.path(), &model));
    CheckPredicting(model, other.path());
    CheckPooling(options, file.path(), other.path());
  }
  return 0;
}
