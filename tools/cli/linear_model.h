// The linear library's handle, as the commands use it.
#ifndef PROXMESH_TOOLS_CLI_LINEAR_MODEL_H_
#define PROXMESH_TOOLS_CLI_LINEAR_MODEL_H_

#include <cstdint>
#include <string>
#include <vector>

#include "tools/cli/flags.h"
#include "tools/cli/handles.h"

namespace proxmesh::internal {

using LinearModel = Owned<proxmesh_linear>;

// With those of the library's options that were given as flags.
LinearModel NewModel(const Flags& flags, int threads);
void SetLinearOption(const LinearModel& model, const char* name,
                     const std::string& value);

int64_t IntFact(const LinearModel& model, const char* name);
// Empty where the fact is absent.
std::string TextFact(const LinearModel& model, const char* name);
// The model's warnings, each after the name of its file.
std::vector<std::string> WarningsOf(const LinearModel& model,
                                    const std::string& path);

// As ThrowIfError, with the settings that the message suggests made flags.
void ThrowIfDataError(int32_t status);
// Gives a file's text to set_columns or set_model.
void SetFromFile(int32_t (*set)(proxmesh_linear*, const char*),
                 const LinearModel& model, const std::string& path);

// As in "On 50 rows: mean loss 0.3, accuracy 90%".
std::string ScoreLine(const std::string& rows, double loss, double accuracy);

}  // namespace proxmesh::internal

#endif  // PROXMESH_TOOLS_CLI_LINEAR_MODEL_H_
