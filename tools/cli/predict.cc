// proxmesh predict.
#include <cmath>
#include <string>
#include <vector>

#include "tools/cli/command.h"
#include "tools/cli/console.h"
#include "tools/cli/data_report.h"
#include "tools/cli/input.h"
#include "tools/cli/outputs.h"
#include "tools/cli/solve_flags.h"

namespace proxmesh::internal::cli {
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
  return "\"" + Replaced(name, "\"", "\"\"") + "\"";
}

void WritePredictions(const LinearModel& model, OutputFile& file) {
  const bool logistic = TextFact(model, "loss") == "logistic";
  const std::vector<double> predictions = model.Predictions();
  const auto probabilities =
      logistic ? model.Probabilities() : std::vector<double>();
  const std::string positive = TextFact(model, "positive_class");
  const std::string negative = TextFact(model, "negative_class");
  const std::string classes[] = {
      ClassField(negative.empty() ? "not " + positive : negative),
      ClassField(positive)};
  const auto number = [](double value) {
    return std::isnan(value) ? "NA" : Concat(value + 0.0);
  };
  file.Append(logistic ? "prediction,probability\n" : "prediction\n");
  for (size_t row = 0; row < predictions.size(); ++row) {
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
  const int64_t rows = model.GetInt("labeled_rows");
  if (rows == 0) return "";
  const auto [loss, accuracy] = model.Score(model.Coefficients());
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
  LinearModel model = NewModel(flags, 0);
  const std::string saved = ReadTextFile(flags.Text("model"));
  NamingFile(flags.Text("model"), [&] { model.SetModel(saved); });
  SuggestingFlags([&] { model.Read(path); });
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

}  // namespace proxmesh::internal::cli
