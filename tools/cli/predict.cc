// proxmesh predict.
#include <cmath>
#include <string>
#include <vector>

#include "tools/cli/command.h"
#include "tools/cli/console.h"
#include "tools/cli/data_report.h"
#include "tools/cli/outputs.h"
#include "tools/cli/solve_flags.h"

namespace proxmesh::internal {
namespace {

std::vector<FlagGroup> PredictFlags() {
  std::vector<Entry> reading =
      SolveFlagsNamed({"format", "encoding", "ignore_columns", "header",
                       "skip_lines", "delimiter", "decimal_mark"});
  reading.push_back({"missing", Type::kString, "error", "error|drop|mean",
                     "What a missing value or a new level causes, if not what "
                     "it did in the fit. A dropped row is predicted as NA."});
  return {{"Files",
           {{"model", Type::kString, "", "",
             "The model that solve saved with --model. Required."},
            {"data", Type::kString, "", "",
             "The rows to predict, with or without labels. Required."},
            {"output", Type::kString, "-", "",
             "CSV file for the predictions; - is standard output."}}},
          {"Data files", reading}};
}

// A spreadsheet runs a field that starts like a formula, even in quotes.
std::string ClassField(std::string name) {
  double number = 0;
  if (name.size() > 1 && name.find_first_of("=+-@") == 0 &&
      !ParseNumber(name, number)) {
    name.insert(0, "'");
  }
  if (name.find_first_of(",;\t\"") == std::string::npos) return name;
  std::string quoted = "\"";
  for (const char c : name) quoted += std::string(c == '"' ? 2 : 1, c);
  return quoted + "\"";
}

void WritePredictions(const LinearModel& model, OutputFile& file) {
  const int64_t rows = IntFact(model, "rows") + IntFact(model, "dropped_rows");
  const bool logistic = TextFact(model, "loss") == "logistic";
  std::vector<double> predictions(rows);
  std::vector<double> probabilities(logistic ? rows : 0);
  ThrowIfError(
      proxmesh_linear_predict(model.get(), rows, predictions.data(),
                              logistic ? probabilities.data() : nullptr));
  const std::string positive = TextFact(model, "positive_class");
  const std::string negative = TextFact(model, "negative_class");
  const std::string classes[] = {
      ClassField(negative.empty() ? "not " + positive : negative),
      ClassField(positive)};
  const auto number = [](double value) {
    return std::isnan(value) ? "NA" : Concat(value + 0.0);
  };
  file.Append(logistic ? "prediction,probability\n" : "prediction\n");
  for (int64_t row = 0; row < rows; ++row) {
    const double value = predictions[row];
    file.Append(positive.empty() || std::isnan(value)
                    ? number(value)
                    : classes[value > 0 ? 1 : 0]);
    file.Append(logistic ? Concat(",", number(probabilities[row]), "\n")
                         : "\n");
  }
  file.Commit();
}

std::string ScoreOfLabeledRows(const LinearModel& model) {
  const int64_t rows = IntFact(model, "labeled_rows");
  if (rows == 0) return "";
  const int64_t n = IntFact(model, "dimension");
  std::vector<double> x(n);
  ThrowIfError(proxmesh_linear_get_coefficients(model.get(), n, x.data()));
  double loss = 0;
  double accuracy = 0;
  ThrowIfError(
      proxmesh_linear_score(model.get(), n, x.data(), &loss, &accuracy));
  return ScoreLine(Concat(rows, rows == 1 ? " labeled row" : " labeled rows"),
                   loss, accuracy);
}

int RunPredict(const Flags& flags) {
  flags.Check();
  for (const char* flag : {"model", "data"}) {
    Require(flags.Given(flag), "--", flag, " is required; see proxmesh --help");
    RequireOtherFile("output", flags.Text("output"), flag, flags.Text(flag));
  }
  Require(flags.Text("model") != "-" || flags.Text("data") != "-",
          "only one of --model and --data can be standard input");
  const std::string& path = flags.Text("data");
  if (flags.Repeated("data")) {
    LogWarning("--data is repeated, and only " + path + " is read");
  }
  OutputFile output(flags.Text("output"));
  const LinearModel model = NewModel(flags, 0);
  SetFromFile(proxmesh_linear_set_model, model, flags.Text("model"));
  ThrowIfDataError(proxmesh_linear_read(model.get(), path.c_str()));
  for (const std::string& line : NewRowWarnings(model, path)) LogWarning(line);
  WritePredictions(model, output);
  const std::string score = ScoreOfLabeledRows(model);
  if (!score.empty()) (output.is_standard_output() ? LogInfo : Print)(score);
  return kExitSuccess;
}

}  // namespace

Command PredictCommand() {
  return {"predict", " --model=FILE --data=FILE [flags]",
          "Writes a line for each row: its prediction and, for the logistic "
          "loss, the positive class's probability. Scores the rows that have "
          "labels.",
          PredictFlags, RunPredict};
}

}  // namespace proxmesh::internal
