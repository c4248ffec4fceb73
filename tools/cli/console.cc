#include "tools/cli/console.h"

#include <fcntl.h>
#include <glog/logging.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "tools/cli/output_file.h"

namespace proxmesh::internal::cli {
namespace {

constexpr char kEraseLine[] = "\r\033[K";

bool live_line_shown = false;

// Otherwise the first file opened would stand in for a closed stream. Opened
// the wrong way round, the stand-in fails as a closed stream does.
void OccupyClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) >= 0) continue;
    open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

size_t TerminalWidth() {
  winsize size{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0;
  return known && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void SetUpConsole() {
  OccupyClosedStreams();
  std::signal(SIGXFSZ, SIG_IGN);  // The write fails instead, and is reported.
  FLAGS_logtostderr = true;
  FLAGS_log_prefix = false;
  FLAGS_minloglevel = google::GLOG_INFO;
  google::InitGoogleLogging("proxmesh");
}

void Print(std::string_view text) {
  ClearLiveLine();
  OutputFile output("-");
  output.Append(text);
  output.Commit();
}

void LogInfo(std::string_view line) {
  ClearLiveLine();
  LOG(INFO) << line;
}

void LogWarning(std::string_view line) {
  ClearLiveLine();
  LOG(WARNING) << "proxmesh: warning: " << line;
}

void LogError(std::string_view line) {
  ClearLiveLine();
  LOG(ERROR) << "proxmesh: error: " << line;
}

bool HasLiveLine() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void ShowLiveLine(std::string line) {
  // A line that wrapped could not be erased.
  const size_t room = TerminalWidth() - 1;
  if (line.size() > room) line.resize(std::min(line.rfind("  ", room), room));
  std::fputs((kEraseLine + line).c_str(), stderr);
  live_line_shown = true;
}

void ClearLiveLine() {
  if (live_line_shown) std::fputs(kEraseLine, stderr);
  live_line_shown = false;
}

}  // namespace proxmesh::internal::cli
