#include <sstream>
#include <string>

#include "support/text.h"
#include "tools/cli/command.h"
#include "tools/cli/errors.h"

namespace proxmesh::internal::cli {
namespace {

constexpr size_t kHelpWidth = 79;
constexpr size_t kHelpIndent = 26;

// Appends words to a line that is `indent` long, and to further such lines.
std::string Wrap(const std::string& text, size_t indent) {
  std::istringstream words(text);
  std::string lines;
  size_t column = indent;
  for (std::string word; words >> word;) {
    if (column > indent) {
      const bool fits = column + 1 + word.size() <= kHelpWidth;
      lines += fits ? " " : "\n" + std::string(indent, ' ');
      column = fits ? column + 1 : indent;
    }
    lines += word;
    column += word.size();
  }
  return lines + "\n";
}

std::string Synopsis(const Entry& entry) {
  const std::string flag = Concat("  --", entry.name);
  if (IsSwitch(entry)) return flag + (*entry.default_value == '1' ? "=1" : "");
  return Concat(flag, "=",
                *entry.default_value != '\0' ? entry.default_value : "...");
}

std::string Description(const Entry& entry) {
  std::string text = entry.help;
  if (entry.type != Type::kString || *entry.range == '\0') return text;
  return text + " One of: " + Replaced(entry.range, "|", ", ") + ".";
}

std::string FlagHelp(const Entry& entry) {
  std::string text = Synopsis(entry);
  if (text.size() + 2 > kHelpIndent) {
    text += "\n" + std::string(kHelpIndent, ' ');
  } else {
    text.resize(kHelpIndent, ' ');
  }
  return text + Wrap(Description(entry), kHelpIndent);
}

}  // namespace

std::string HelpText(const Command& command) {
  std::string text = Concat("Usage: proxmesh ", command.name, command.arguments,
                            "\n\n", Wrap(command.summary, 0));
  for (const FlagGroup& group : command.flags()) {
    text += Concat("\n", group.title, ":\n");
    for (const Entry& entry : group.entries) text += FlagHelp(entry);
  }
  return text;
}

}  // namespace proxmesh::internal::cli
