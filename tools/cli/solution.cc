#include "tools/cli/solution.h"

#include "tools/cli/console.h"
#include "tools/cli/data_report.h"

namespace proxmesh::internal::cli {
namespace {

void ScoreTestRows(const std::vector<double>& x, const LinearModel& test,
                   Results& results) {
  const auto [loss, accuracy] = test.Score(x);
  results.Set("test_rows", test.GetInt("rows"));
  results.Set("test_loss", loss);
  results.Set("test_accuracy", accuracy);
}

void WriteCoefficients(const LinearModel& model, OutputFile& file) {
  // Adding zero turns -0 into 0.
  for (const double value : model.Coefficients()) {
    file.Append(Concat(value + 0.0, "\n"));
  }
  file.Commit();
}

}  // namespace

void UseSolution(const std::vector<double>& x, Data& data, Outputs& outputs,
                 Results& results) {
  LinearModel& model = data.training();
  if (data.test)
    results.Attempt([&] { ScoreTestRows(x, *data.test, results); });
  results.Attempt([&] {
    model.SetSolution(x);
    if (outputs.solution) {
      results.Attempt([&] { WriteCoefficients(model, *outputs.solution); });
    }
    if (!outputs.model) return;
    outputs.model->Append(TextFact(model, "model"));
    outputs.model->Commit();
  });
}

void PrintResults(const Flags& flags, bool ended, const Data& data,
                  const std::optional<Outputs>& outputs,
                  const Results& results) {
  if (flags.On("json")) return Print(ToJson(results));
  if (!ended || !outputs) return;
  const std::string report = DataReport(flags, data) + results.Report() +
                             CoefficientReport(flags, data);
  if (outputs->UsesStandardOutput()) return LogInfo(report);
  Print(report);
}

}  // namespace proxmesh::internal::cli
