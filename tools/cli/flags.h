// A command's flags: declared by tables, parsed by gflags.
#ifndef PROXMESH_TOOLS_CLI_FLAGS_H_
#define PROXMESH_TOOLS_CLI_FLAGS_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "support/table.h"

namespace proxmesh::internal::cli {

struct FlagGroup {
  const char* title;
  std::vector<Entry> entries;
};
std::vector<Entry> AllEntries(const std::vector<FlagGroup>& groups);

// A flag that needs no value.
constexpr Entry Switch(const char* name, const char* help) {
  return {name, Type::kInt, "0", "[0, 1]", help};
}
bool IsSwitch(const Entry& entry);

// One a process, because gflags' registry is global.
class Flags {
 public:
  // Mistakes wait for Check, so that the flags which say how to report them
  // (--json, --mpi) are known by then.
  Flags(const std::vector<FlagGroup>& groups,
        std::vector<std::string> arguments);
  Flags& operator=(const Flags&) = delete;

  void Check() const;

  // The same, with one more flag. It must not outlive these.
  Flags With(const char* name, const std::string& value) const;

  const std::vector<std::string>& arguments() const { return arguments_; }
  // Whether the command has this flag.
  bool Has(const char* name) const;
  bool Given(const char* name) const {
    return Has(name) && values_.Given(name);
  }
  bool Repeated(const char* name) const { return named_.count(name) > 1; }
  bool On(const char* name) const { return Int(name) != 0; }
  int64_t Int(const char* name) const { return values_.Int(name); }
  double Double(const char* name) const { return values_.Double(name); }
  const std::string& Text(const char* name) const { return values_.Text(name); }

 private:
  Flags(const Flags&) = default;

  std::string TakeFlag(size_t& next);
  void Parse(std::vector<std::string> arguments);
  template <typename Step>
  void NoteMistake(const Step& step);

  std::vector<std::string> arguments_;
  std::vector<Entry> entries_;
  OptionValues values_;
  std::multiset<std::string> named_;
  std::optional<std::string> first_mistake_;
};

}  // namespace proxmesh::internal::cli

#endif  // PROXMESH_TOOLS_CLI_FLAGS_H_
