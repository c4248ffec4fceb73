#include "tools/cli/solution.h"

namespace proxmesh::internal {
namespace {

void ScoreTestRows(const std::vector<double>& x, const LinearModel& test,
                   Results& results) {
  double loss = 0;
  double accuracy = 0;
  ThrowIfError(proxmesh_linear_score(test.get(), static_cast<int64_t>(x.size()),
                                     x.data(), &loss, &accuracy));
  results.Set("test_rows", IntFact(test, "rows"));
  results.Set("test_loss", loss);
  results.Set("test_accuracy", accuracy);
}

void WriteCoefficients(const LinearModel& model, OutputFile& file) {
  const int64_t n = IntFact(model, "dimension");
  std::vector<double> coefficients(n);
  ThrowIfError(
      proxmesh_linear_get_coefficients(model.get(), n, coefficients.data()));
  // Adding zero turns -0 into 0.
  for (const double value : coefficients) {
    file.Append(Concat(value + 0.0, "\n"));
  }
  file.Commit();
}

}  // namespace

void UseSolution(const std::vector<double>& x, const Data& data,
                 Outputs& outputs, Results& results) {
  const LinearModel& model = data.training();
  if (data.test) results.Attempt([&] { ScoreTestRows(x, data.test, results); });
  results.Attempt([&] {
    ThrowIfError(proxmesh_linear_set_solution(
        model.get(), static_cast<int64_t>(x.size()), x.data()));
    if (outputs.solution) {
      results.Attempt([&] { WriteCoefficients(model, *outputs.solution); });
    }
    if (!outputs.model) return;
    outputs.model->Append(TextFact(model, "model"));
    outputs.model->Commit();
  });
}

}  // namespace proxmesh::internal
