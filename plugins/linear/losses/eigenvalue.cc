// The Lanczos iteration. Its estimates rise to the largest eigenvalue even as
// its vectors lose orthogonality, so it keeps only two of them.
#include "plugins/linear/losses/eigenvalue.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "support/hash.h"

namespace proxmesh::internal {
namespace {

constexpr int kMaxLanczosSteps = 100;
constexpr double kSettledRise = 1e-9;

struct Tridiagonal {
  // Whether shift * I - T is positive definite, by its pivots.
  bool IsBelow(double shift) const {
    double pivot = 1;
    for (size_t k = 0; k < diagonal.size(); ++k) {
      pivot = shift - diagonal[k] - coupling[k] * (coupling[k] / pivot);
      if (!(pivot > 0)) return false;
    }
    return true;
  }

  // By bisection, given that of the matrix without its last row and column.
  double Largest(double before) const {
    double low = before;
    double high = std::max(before, diagonal.back()) + coupling.back();
    for (int halving = 0; halving < 48; ++halving) {
      const double middle = low + (high - low) / 2;
      (IsBelow(middle) ? high : low) = middle;
    }
    return high;
  }

  std::vector<double> diagonal;
  std::vector<double> coupling;  // Of each row to the row before it.
};

// Scales to unit length unless the length, which it returns, is zero.
double Normalize(std::vector<double>& vector) {
  double largest = 0;
  for (const double entry : vector)
    largest = std::max(largest, std::abs(entry));
  if (largest == 0) return 0;
  double sum = 0;
  for (const double entry : vector) sum += entry / largest * (entry / largest);
  const double length = largest * std::sqrt(sum);
  for (double& entry : vector) entry /= length;
  return length;
}

// The same on every machine, and in no special position to any data.
std::vector<double> LanczosStart(int64_t size) {
  std::vector<double> start(size);
  Hash hash;
  for (int64_t j = 0; j < size; ++j) {
    start[j] = static_cast<double>(hash.Add(j).value() >> 11) * 0x1p-53 - 0.4;
  }
  Normalize(start);
  return start;
}

}  // namespace

double LargestEigenvalueOf(int64_t size, const AddProduct& add_product) {
  std::vector<double> current = LanczosStart(size);
  std::vector<double> other(size);  // The previous vector, then the next.
  Tridiagonal projection;
  double coupling = 0;
  double estimate = 0;
  int settled_steps = 0;
  for (int step = 0; step < kMaxLanczosSteps; ++step) {
    for (double& entry : other) entry *= -coupling;
    add_product(current.data(), other.data());
    const double diagonal =
        std::inner_product(other.begin(), other.end(), current.begin(), 0.0);
    if (!std::isfinite(diagonal))
      return std::numeric_limits<double>::infinity();
    projection.diagonal.push_back(diagonal);
    projection.coupling.push_back(coupling);
    const double before = std::exchange(estimate, projection.Largest(estimate));
    settled_steps =
        estimate - before <= kSettledRise * estimate ? settled_steps + 1 : 0;

    for (int64_t j = 0; j < size; ++j) other[j] -= diagonal * current[j];
    coupling = Normalize(other);
    current.swap(other);
    if (settled_steps == 2 || coupling <= kSettledRise * estimate) {
      return 1.0001 * estimate;
    }
  }
  return 1.01 * estimate;
}

}  // namespace proxmesh::internal
