// Most operators, with or without bounds, are known up to one multiplier.
// These functions find it to the last bit.
#ifndef PROXMESH_SOLVER_PROX_ROOT_H_
#define PROXMESH_SOLVER_PROX_ROOT_H_

#include <cstdint>
#include <cstring>

#include "solver/prox/arithmetic.h"

namespace proxmesh::internal {

// Equal or adjacent doubles. The root is at high + share * (low - high).
struct Bracket {
  double low;
  double high;
  double share = 0;
};

// Has as many doubles on one side as on the other, so 64 halvings suffice.
inline double MedianDouble(double low, double high) {
  if (low < 0 && high > 0) return 0;
  const double sizes[] = {std::abs(low), std::abs(high)};
  uint64_t bits[2];
  std::memcpy(bits, sizes, sizeof bits);
  const uint64_t middle = (bits[0] + bits[1]) / 2;
  double median = 0;
  std::memcpy(&median, &middle, sizeof median);
  return low < 0 ? -median : median;
}

// f is positive left of its root and negative right of it. Without a root
// between low and high, the result is the nearer of them.
template <typename Function>
Bracket FindRoot(const Function& f, double low, double high) {
  constexpr int kSecantSteps = 32;
  double f_low = f(low);
  if (!(f_low > 0)) return {low, low};
  double f_high = f(high);
  if (!(f_high < 0)) return {high, high};
  double previous = low, f_previous = f_low;
  double last = high, f_last = f_high;
  for (int step = 0;; ++step) {
    const double median = MedianDouble(low, high);
    if (median == low || median == high) break;
    // A level secant has no root.
    double x =
        f_last == f_previous
            ? kUnbounded
            : last - (last - previous) * (f_last / (f_last - f_previous));
    if (x == last) x = std::nextafter(last, median);
    if (!(low < x && x < high)) x = low / 2 + high / 2;
    if (step >= kSecantSteps) x = median;
    previous = last;
    f_previous = f_last;
    last = x;
    f_last = f(x);
    if (f_last == 0) return {x, x};
    (f_last > 0 ? low : high) = x;
    (f_last > 0 ? f_low : f_high) = f_last;
  }
  return {low, high, f_high / (f_high - f_low)};
}

// Sets z[j] = entry(j, shift), for the shift between low and high at which the
// one-norm of z falls to `total`.
template <typename Entry>
void ShiftToOneNorm(int64_t size, const Entry& entry, double total, double low,
                    double high, double* z) {
  const auto excess = [&](double shift) {
    const auto shifted = [&](int64_t j) { return entry(j, shift); };
    return Excess(OneNorm(size, shifted), total, total);
  };
  const Bracket shift = FindRoot(excess, low, high);
  // Where the input dwarfs the total, no double is close enough to the shift.
  for (int64_t j = 0; j < size; ++j) {
    const double near = entry(j, shift.high);
    const double far = entry(j, shift.low);
    z[j] = Clamp(near + shift.share * (far - near), std::min(near, far),
                 std::max(near, far));
  }
}

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROX_ROOT_H_
