// z is the prox at v exactly when (v - z) / step lies in the subdifferential of
// the term at z plus the normal cone of the box. These functions state that
// condition from the definitions, with none of the operators' algorithms.
#ifndef PROXMESH_TESTS_SOLVER_PROX_OPTIMALITY_H_
#define PROXMESH_TESTS_SOLVER_PROX_OPTIMALITY_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace optimality {

using Vector = std::vector<double>;

constexpr double kTolerance = 1e-9;

struct Interval {
  double low;
  double high;

  Interval operator+(Interval b) const { return {low + b.low, high + b.high}; }
  Interval operator&(Interval b) const {
    return {std::max(low, b.low), std::min(high, b.high)};
  }
  double DistanceTo(double x) const {
    return std::max({low - x, x - high, 0.0});
  }
};

// The subdifferential of weight |x|. It demands exact zeros.
inline Interval AbsSlopes(double weight, double x) {
  return {x > 0 ? weight : -weight, x < 0 ? -weight : weight};
}

struct Candidate {
  int size() const { return static_cast<int>(z.size()); }

  // The subgradients of the term that would do at coordinate j. It demands
  // exact bounds.
  Interval Needed(int j) const {
    const double pull = (v[j] - z[j]) / step;
    return {z[j] == upper[j] ? -HUGE_VAL : pull - kTolerance,
            z[j] == lower[j] ? HUGE_VAL : pull + kTolerance};
  }

  double step;
  Vector v;
  Vector lower;
  Vector upper;
  Vector z;
};

// For sum_j l1[j] |x_j| + l2 |x|^2.
inline bool SolvesSeparable(const Candidate& c, const Vector& l1, double l2) {
  for (int j = 0; j < c.size(); ++j) {
    const Interval rest = c.Needed(j) + AbsSlopes(l1[j], -c.z[j]);
    if (rest.DistanceTo(2 * l2 * c.z[j]) > 0) return false;
  }
  return true;
}

// For weight |x|_2 + sum_j l1[j] |x_j| on the coordinates labeled `group`.
inline bool SolvesGroup(const Candidate& c, const std::vector<int32_t>& labels,
                        int group, double weight, const Vector& l1) {
  double norm = 0;
  for (int j = 0; j < c.size(); ++j) {
    if (labels[j] == group) norm = std::hypot(norm, c.z[j]);
  }
  double miss = 0;
  for (int j = 0; j < c.size(); ++j) {
    if (labels[j] != group) continue;
    const Interval rest = c.Needed(j) + AbsSlopes(l1[j], -c.z[j]);
    const double slope = norm > 0 ? weight * c.z[j] / norm : 0;
    miss = std::hypot(miss, rest.DistanceTo(slope));
  }
  return miss <= (norm > 0 ? 0 : weight);
}

// Coordinate j's subgradient is s[j] - s[j - 1], where s[j] is a slope of
// weight |z[j] - z[j + 1]|, and is zero beyond both ends.
inline bool SolvesTotalVariation(const Candidate& c, double weight) {
  Interval s = {0, 0};
  for (int j = 0; j < c.size(); ++j) {
    const bool last = j + 1 == c.size();
    s = (s + c.Needed(j)) &
        (last ? Interval{0, 0} : AbsSlopes(weight, c.z[j] - c.z[j + 1]));
    if (s.low > s.high) return false;
  }
  return true;
}

// The multipliers mu with mu slope <= limit.
inline Interval Below(double slope, double limit) {
  if (slope > 0) return {-HUGE_VAL, limit / slope};
  if (slope < 0) return {limit / slope, HUGE_VAL};
  return {limit >= 0 ? -HUGE_VAL : HUGE_VAL, HUGE_VAL};
}

// For a constraint f(x) <= 0 or f(x) = 0, where `violation` is f(z) and
// slopes(j) is the subdifferential of f in coordinate j.
template <typename Slopes>
bool SolvesConstraint(const Candidate& c, double violation, bool equality,
                      const Slopes& slopes) {
  const bool active = std::abs(violation) <= 1e-12;
  if (!active && (equality || violation > 0)) return false;
  Interval mu = {equality ? -1e9 : 0, active ? 1e9 : 0};
  for (int j = 0; j < c.size(); ++j) {
    const Interval needed = c.Needed(j);
    mu = mu & Below(slopes(j).low, needed.high) &
         Below(-slopes(j).high, -needed.low);
  }
  return mu.low <= mu.high;
}

}  // namespace optimality

#endif  // PROXMESH_TESTS_SOLVER_PROX_OPTIMALITY_H_
