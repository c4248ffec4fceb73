// How a fit is scored against NIST's certified values.
#ifndef PROXMESH_EXAMPLES_CERES_NIST_SCORE_H_
#define PROXMESH_EXAMPLES_CERES_NIST_SCORE_H_

#include <algorithm>
#include <cmath>
#include <vector>

namespace nist {

// In the worst parameter. NIST certifies 11.
inline double CorrectDigits(const std::vector<double>& b,
                            const std::vector<double>& certified) {
  double error = 1e-11;
  for (size_t j = 0; j < b.size(); ++j) {
    if (!std::isfinite(b[j])) return 0;  // std::max would pass over a NaN.
    error = std::max(error, std::abs(b[j] / certified[j] - 1));
  }
  return std::max(0.0, -std::log10(error));
}

}  // namespace nist

#endif  // PROXMESH_EXAMPLES_CERES_NIST_SCORE_H_
