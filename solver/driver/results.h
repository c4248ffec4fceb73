// The results of a solver or a peer, by name.
#ifndef PROXMESH_SOLVER_DRIVER_RESULTS_H_
#define PROXMESH_SOLVER_DRIVER_RESULTS_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "solver/driver/solve.h"
#include "support/table.h"

namespace proxmesh::internal {

// An absent result is the monostate.
using Result = std::variant<std::monostate, int64_t, double, std::string>;

template <typename Owner>
struct ResultRow {
  const char* name;
  Type type;
  const char* help;
  Result (*get)(const Owner&);
};

std::vector<ResultRow<Solve>> CommonResults();

// Those of every solve, and then the owner's own.
template <typename Owner>
class Results {
 public:
  template <size_t kSize>
  explicit Results(const ResultRow<Owner> (&own)[kSize])
      : common_(CommonResults()), own_(own) {
    for (const auto& row : common_) Enter(row);
    for (const auto& row : own) Enter(row);
  }

  Table table() const {
    return {"result", entries_.data(), static_cast<int32_t>(entries_.size())};
  }
  Result Get(const Owner& owner, const char* name) const {
    const size_t index = table().Find(name);
    return index < common_.size() ? common_[index].get(owner)
                                  : own_[index - common_.size()].get(owner);
  }

 private:
  template <typename Row>
  void Enter(const Row& row) {
    entries_.push_back({row.name, row.type, "", "", row.help});
  }

  std::vector<ResultRow<Solve>> common_;
  const ResultRow<Owner>* own_;
  std::vector<Entry> entries_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_RESULTS_H_
