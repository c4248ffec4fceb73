// Functions from More, Garbow and Hillstrom, "Testing unconstrained
// optimization software" (1981), from near their starts and ten times those.
#ifndef PROXMESH_TESTS_CORPUS_CLASSICS_H_
#define PROXMESH_TESTS_CORPUS_CLASSICS_H_

#include "tests/corpus/fit.h"

namespace corpus {

struct Classic {
  Numbers start;
  int count;
  Dual (*residual)(const Dual* p, int i);  // From 1.
};

inline Dual Nth(int i, const std::vector<Dual>& list) { return list[i - 1]; }

inline Dual Rosenbrock(const Dual* p, int i) {
  return Nth(i, {10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]});
}

inline Dual FreudensteinRoth(const Dual* p, int i) {
  return p[0] + Nth(i, {((5.0 - p[1]) * p[1] - 2.0) * p[1] - 13.0,
                        ((p[1] + 1.0) * p[1] - 14.0) * p[1] - 29.0});
}

inline Dual PowellBadlyScaled(const Dual* p, int i) {
  return Nth(i, {1e4 * p[0] * p[1] - 1.0, exp(-p[0]) + exp(-p[1]) - 1.0001});
}

inline Dual BrownBadlyScaled(const Dual* p, int i) {
  return Nth(i, {p[0] - 1e6, p[1] - 2e-6, p[0] * p[1] - 2.0});
}

inline Dual Beale(const Dual* p, int i) {
  return Numbers{1.5, 2.25, 2.625}[i - 1] - p[0] * (1.0 - pow(p[1], 1.0 * i));
}

inline Dual JennrichSampson(const Dual* p, int i) {
  return 2.0 + 2 * i - exp(1.0 * i * p[0]) - exp(1.0 * i * p[1]);
}

inline Dual HelicalValley(const Dual* p, int i) {
  const Dual turns = atan(p[1] / p[0]) / (2 * M_PI) + (p[0].a < 0 ? 0.5 : 0);
  return Nth(i, {10.0 * (p[2] - 10.0 * turns), 10.0 * (hypot(p[0], p[1]) - 1.0),
                 p[2]});
}

inline Dual Box(const Dual* p, int i) {
  const double t = 0.1 * i;
  return exp(-t * p[0]) - exp(-t * p[1]) -
         p[2] * (std::exp(-t) - std::exp(-10 * t));
}

inline Dual PowellSingular(const Dual* p, int i) {
  const Dual a = p[1] - 2.0 * p[2], b = p[0] - p[3];
  return Nth(i, {p[0] + 10.0 * p[1], std::sqrt(5) * (p[2] - p[3]), a * a,
                 std::sqrt(10) * b * b});
}

inline Dual Wood(const Dual* p, int i) {
  return Nth(
      i, {10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0],
          std::sqrt(90) * (p[3] - p[2] * p[2]), 1.0 - p[2],
          std::sqrt(10) * (p[1] + p[3] - 2.0), (p[1] - p[3]) / std::sqrt(10)});
}

inline Dual BrownDennis(const Dual* p, int i) {
  const double t = 0.2 * i;
  const Dual a = p[0] + t * p[1] - std::exp(t);
  const Dual b = p[2] + p[3] * std::sin(t) - std::cos(t);
  return a * a + b * b;
}

inline Dual Penalty(const Dual* p, int i) {
  if (i < 5) return std::sqrt(1e-5) * (p[i - 1] - 1.0);
  return p[0] * p[0] + p[1] * p[1] + p[2] * p[2] + p[3] * p[3] - 0.25;
}

inline Dual BrownAlmostLinear(const Dual* p, int i) {
  if (i == 5) return p[0] * p[1] * p[2] * p[3] * p[4] - 1.0;
  return p[i - 1] + p[0] + p[1] + p[2] + p[3] + p[4] - 6.0;
}

inline void Classics(Fit& fit) {
  const std::vector<Classic> classics = {
      {{-1.2, 1}, 2, Rosenbrock},
      {{0.5, -2}, 2, FreudensteinRoth},
      {{0, 1}, 2, PowellBadlyScaled},
      {{1, 1}, 3, BrownBadlyScaled},
      {{1, 1}, 3, Beale},
      {{0.03, 0.04}, 10, JennrichSampson},
      {{-1, 0, 0}, 3, HelicalValley},
      {{0, 10, 20}, 10, Box},
      {{3, -1, 0, 1}, 4, PowellSingular},
      {{-3, -1, -3, -1}, 6, Wood},
      {{25, 5, -5, -1}, 20, BrownDennis},
      {{1, 2, 3, 4}, 5, Penalty},
      {Numbers(5, 0.5), 5, BrownAlmostLinear}};
  const Classic& classic = classics[fit.run / 4 % classics.size()];
  fit.x = classic.start;
  for (double& entry : fit.x)
    entry *= (fit.run % 2 == 0 ? 1 : 10) * std::exp(0.1 * fit.Normal());
  for (int i = 1; i <= classic.count; ++i)
    fit.Add([f = classic.residual, i](const Dual* p) { return f(p, i); });
}

}  // namespace corpus

#endif  // PROXMESH_TESTS_CORPUS_CLASSICS_H_
