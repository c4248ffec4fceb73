#ifndef PROXMESH_PLUGINS_COLUMNS_UNITS_H_
#define PROXMESH_PLUGINS_COLUMNS_UNITS_H_

#include <vector>

#include "plugins/files/rows/description.h"
#include "plugins/files/rows/rows.h"

namespace proxmesh::internal {

// Standardized features are (a - center) / scale. By default none is changed.
class Units {
 public:
  Units() = default;
  // Centering changes only the intercept, so it needs one, and it spares the
  // features that are mostly zero.
  Units(const Description& description, bool has_intercept);

  void Apply(Rows& rows) const;
  // The coefficients that give the same margins on the original features.
  std::vector<double> Restore(std::vector<double> x) const;

  bool centers() const { return !centers_.empty(); }
  const std::vector<double>& scales() const { return scales_; }

 private:
  std::vector<double> centers_;
  std::vector<double> scales_;
  // How far from its center a value may be by rounding alone. Only a constant
  // column has such values, which would otherwise be all that is left of it.
  std::vector<double> noise_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_COLUMNS_UNITS_H_
