// The standard streams: results on one, everything else on the other.
#ifndef PROXMESH_TOOLS_CLI_CONSOLE_H_
#define PROXMESH_TOOLS_CLI_CONSOLE_H_

#include <string>
#include <string_view>

namespace proxmesh::internal::cli {

// Call it before any file is opened.
void SetUpConsole();

// To standard output. Throws if the text is not written.
void Print(std::string_view text);

void LogInfo(std::string_view line);
void LogWarning(std::string_view line);
void LogError(std::string_view line);

bool HasLiveLine();
// Replaces the terminal's last line, until the next output of any kind. Fields
// are two spaces apart, and those that do not fit are dropped.
void ShowLiveLine(std::string line);
void ClearLiveLine();

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_CONSOLE_H_
