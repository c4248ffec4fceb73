#include "tools/cli/linear_model.h"

#include <cmath>
#include <sstream>

#include "tools/cli/input.h"
#include "tools/cli/solve_flags.h"

namespace proxmesh::internal {

LinearModel NewModel(const Flags& flags, int threads) {
  auto model = Create<proxmesh_linear>(proxmesh_linear_create);
  for (const Entry& option : LinearOptionFlags()) {
    if (!flags.Given(option.name)) continue;
    SetLinearOption(model, option.name, flags.Text(option.name));
  }
  SetLinearOption(model, "threads", Concat(threads));
  return model;
}

void SetLinearOption(const LinearModel& model, const char* name,
                     const std::string& value) {
  ThrowIfError(proxmesh_linear_set_option(model.get(), name, value.c_str()));
}

int64_t IntFact(const LinearModel& model, const char* name) {
  return GetInt(proxmesh_linear_get_int, model, name);
}

std::string TextFact(const LinearModel& model, const char* name) {
  const char* text = nullptr;
  const int32_t status = proxmesh_linear_get_string(model.get(), name, &text);
  if (status == PROXMESH_ERROR_UNAVAILABLE) return "";
  ThrowIfError(status);
  return text;
}

std::vector<std::string> WarningsOf(const LinearModel& model,
                                    const std::string& path) {
  std::vector<std::string> warnings;
  std::istringstream lines(TextFact(model, "warnings"));
  for (std::string line; getline(lines, line);) {
    warnings.push_back(Concat(InputName(path), ": ", line));
  }
  return warnings;
}

void ThrowIfDataError(int32_t status) {
  if (status >= 0) return;
  std::string message = proxmesh_last_error();
  for (const Entry& option : LinearOptionFlags()) {
    const std::string setting = Concat("option ", option.name, "=");
    const size_t at = message.rfind(setting);
    if (at == std::string::npos) continue;
    message.replace(at, setting.size(), Concat("--", option.name, "="));
  }
  Fail(static_cast<Status>(status), message);
}

void SetFromFile(int32_t (*set)(proxmesh_linear*, const char*),
                 const LinearModel& model, const std::string& path) {
  const int32_t status = set(model.get(), ReadTextFile(path).c_str());
  if (status >= 0) return;
  Fail(static_cast<Status>(status), InputName(path), ": ",
       proxmesh_last_error());
}

std::string ScoreLine(const std::string& rows, double loss, double accuracy) {
  std::ostringstream text;
  text << "On " << rows << ": mean loss " << loss;
  if (!std::isnan(accuracy)) text << ", accuracy " << 100 * accuracy << "%";
  return text.str() + "\n";
}

}  // namespace proxmesh::internal
