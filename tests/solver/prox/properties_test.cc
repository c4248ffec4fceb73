// Each operator, with and without bounds, on random inputs.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <numeric>
#include <random>

#include "solver/prox/operators.h"
#include "solver/prox/regularizer.h"
#include "tests/solver/prox/optimality.h"

namespace proxmesh::internal {
namespace {

using optimality::AbsSlopes;
using optimality::Candidate;
using optimality::Interval;
using optimality::Vector;

double Dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// A random step, input and box. Half of the trials draw from a coarse grid, so
// that ties, zeros and equal bounds are common.
class Trial : public Candidate {
 public:
  Trial(uint64_t seed, int size) : Candidate(), random_(seed) {
    coarse_ = Below(2) == 0;
    step = 0.25 + Draw(0, 2);
    v = Draws(size, -4, 4);
    lower.assign(size, -HUGE_VAL);
    upper.assign(size, HUGE_VAL);
    if (Below(3) == 0) return;
    const bool around_zero = Below(2) == 0;
    for (int j = 0; j < size; ++j) {
      const double inside = around_zero ? 0 : Draw(-1, 1);
      if (Below(2) == 0) lower[j] = inside - Draw(0, 1);
      if (Below(2) == 0) upper[j] = inside + Draw(0, 1);
    }
  }

  int Below(int limit) { return static_cast<int>(random_() % limit); }

  double Draw(double low, double high) {
    const double x = low + (high - low) * std::ldexp(random_() >> 11, -53);
    return coarse_ ? std::round(2 * x) / 2 : x;
  }

  Vector Draws(int count, double low, double high) {
    Vector x(count);
    for (double& entry : x) entry = Draw(low, high);
    return x;
  }

  Vector PointInBox() {
    Vector x = Draws(size(), -1, 1);
    for (int j = 0; j < size(); ++j)
      x[j] = std::clamp(x[j], lower[j], upper[j]);
    return x;
  }

  int size() const { return static_cast<int>(v.size()); }

  // Sets z, and checks what holds for every operator.
  void Apply(std::unique_ptr<Term> term) {
    Regularizer h(size());
    h.SetBounds(0, size(), lower.data(), upper.data());
    h.SetTerm(0, std::move(term));
    z = ProxAt(h, v);
    for (int j = 0; j < size(); ++j) {
      RC_ASSERT(lower[j] <= z[j] && z[j] <= upper[j]);
      RC_ASSERT(z[j] != 0 || !std::signbit(z[j]));
    }
    const double reach = Below(2) == 0 ? 1 : 0.01;
    Vector input_change = Draws(size(), -4, 4);
    Vector other = v;
    for (int j = 0; j < size(); ++j) other[j] += input_change[j] *= reach;
    Vector change = ProxAt(h, other);
    Vector mean = change;
    for (int j = 0; j < size(); ++j) {
      mean[j] = (z[j] + z[j] + change[j]) / 3;
      change[j] -= z[j];
    }
    // Firm non-expansiveness, which implies the plain kind.
    RC_ASSERT(Dot(change, change) <= Dot(change, input_change) + 1e-9 * reach);
    if (!h.has_value()) return;
    RC_ASSERT(std::isfinite(h.Value(z.data())));
    RC_ASSERT(std::isfinite(h.Value(mean.data())));
  }

 private:
  Vector ProxAt(Regularizer& h, const Vector& input) const {
    Vector output(size());
    h.Prox(step, input.data(), output.data());
    return output;
  }

  std::mt19937_64 random_;
  bool coarse_;
};

void ForAllTrials(const std::function<void(Trial&)>& property, int repeats = 10,
                  int size = 0) {
  EXPECT_TRUE(rc::check([&] {
    const auto seed = *rc::gen::resize(100, rc::gen::arbitrary<uint64_t>());
    const int n = size > 0 ? size : *rc::gen::inRange(1, 24);
    for (int k = 0; k < repeats; ++k) {
      Trial trial(seed + k, n);
      property(trial);
    }
  }));
}

double AbsSum(const Vector& x) {
  double sum = 0;
  for (const double entry : x) sum += std::abs(entry);
  return sum;
}

TEST(ProxProperty, WeightedL1) {
  ForAllTrials([](Trial& t) {
    Vector factors = t.Draws(t.size(), 0, 2);
    const double weight = t.Draw(0, 2);
    t.Apply(MakeL1(t.size(), weight, factors.data()));
    for (double& factor : factors) factor *= weight;
    RC_ASSERT(SolvesSeparable(t, factors, 0));
  });
}

TEST(ProxProperty, ElasticNet) {
  ForAllTrials([](Trial& t) {
    const Vector weights = t.Draws(2, 0, 2);
    t.Apply(MakeElasticNet(t.size(), weights[0], weights[1]));
    RC_ASSERT(SolvesSeparable(t, Vector(t.size(), weights[0]), weights[1]));
  });
}

TEST(ProxProperty, L2Norm) {
  ForAllTrials([](Trial& t) {
    const double weight = t.Draw(0, 6);
    t.Apply(MakeL2Norm(t.size(), weight));
    RC_ASSERT(SolvesGroup(t, std::vector<int32_t>(t.size()), 0, weight,
                          Vector(t.size())));
  });
}

TEST(ProxProperty, SparseGroupLasso) {
  ForAllTrials([](Trial& t) {
    std::vector<int32_t> labels(t.size());
    for (int32_t& label : labels) label = t.Below(5);
    const Vector factors = t.Draws(5, 0, 2);
    const double weight = t.Draw(0, 3);
    const double l1 = t.Below(2) * t.Draw(0, 1);
    const bool uniform = t.Below(3) == 0;
    Vector l1_factors = uniform ? Vector(t.size(), 1) : t.Draws(t.size(), 0, 3);
    t.Apply(MakeGroupLasso(t.size(), weight, l1, 5, labels.data(),
                           factors.data(),
                           uniform ? nullptr : l1_factors.data()));
    for (double& factor : l1_factors) factor *= l1;
    for (int group = 0; group < 5; ++group) {
      RC_ASSERT(
          SolvesGroup(t, labels, group, weight * factors[group], l1_factors));
    }
  });
}

TEST(ProxProperty, TotalVariation) {
  ForAllTrials([](Trial& t) {
    const double weight = t.Draw(0, 3) * (t.Below(8) == 0 ? 100 : 1);
    t.Apply(MakeTotalVariation(t.size(), weight));
    RC_ASSERT(SolvesTotalVariation(t, weight));
  });
}

TEST(ProxProperty, L1Ball) {
  ForAllTrials([](Trial& t) {
    const double radius = AbsSum(t.PointInBox());
    t.Apply(MakeL1Ball(t.size(), radius));
    const auto slopes = [&](int j) { return AbsSlopes(1, t.z[j]); };
    RC_ASSERT(SolvesConstraint(t, AbsSum(t.z) - radius, false, slopes));
  });
}

TEST(ProxProperty, L2Ball) {
  ForAllTrials([](Trial& t) {
    const Vector inside = t.PointInBox();
    // With no interior there may be no multiplier.
    const double radius = std::sqrt(Dot(inside, inside)) + 0.01;
    t.Apply(MakeL2Ball(t.size(), radius));
    const auto slopes = [&](int j) { return Interval{t.z[j], t.z[j]}; };
    const double violation = std::sqrt(Dot(t.z, t.z)) - radius;
    RC_ASSERT(SolvesConstraint(t, violation, false, slopes));
  });
}

TEST(ProxProperty, Simplex) {
  ForAllTrials([](Trial& t) {
    for (double& upper : t.upper) upper = std::max(upper, 0.0);
    double total = 0;
    for (const double entry : t.PointInBox()) total += std::max(entry, 0.0);
    t.Apply(MakeSimplex(t.size(), total));
    for (double& lower : t.lower) lower = std::max(lower, 0.0);
    RC_ASSERT(*std::min_element(t.z.begin(), t.z.end()) >= 0);
    const auto slopes = [](int) { return Interval{1, 1}; };
    RC_ASSERT(SolvesConstraint(t, AbsSum(t.z) - total, true, slopes));
  });
}

TEST(ProxProperty, HalfSpace) {
  ForAllTrials([](Trial& t) {
    const Vector normal = t.Draws(t.size(), -2, 2);
    const double offset = Dot(normal, t.PointInBox());
    t.Apply(MakeHalfSpace(t.size(), normal.data(), offset));
    const auto slopes = [&](int j) { return Interval{normal[j], normal[j]}; };
    RC_ASSERT(SolvesConstraint(t, Dot(normal, t.z) - offset, false, slopes));
  });
}

// The columns of a random reflection, which are orthonormal.
std::vector<Vector> OrthonormalBasis(Trial& t, int size) {
  Vector axis = t.Draws(size, -2, 2);
  axis[0] += 3;
  std::vector<Vector> basis(size, Vector(size));
  for (int k = 0; k < size; ++k) {
    for (int j = 0; j < size; ++j) {
      basis[k][j] = (j == k ? 1 : 0) - 2 * axis[j] * axis[k] / Dot(axis, axis);
    }
  }
  return basis;
}

// Builds v from a chosen answer, one of its subgradients and a normal of the
// box. A subgradient shares the answer's singular vectors, and its singular
// values are `weight` where the answer's are positive and no more elsewhere.
double NuclearNormError(Trial& t, int rows) {
  const int columns = t.size() / rows;
  const auto left = OrthonormalBasis(t, rows);
  const auto right = OrthonormalBasis(t, columns);
  const double weight = 0.5 + t.Draw(0, 2);
  Vector answer(t.size());
  t.v = answer;
  for (int k = 0; k < std::min(rows, columns); ++k) {
    const double value = t.Below(2) * t.Draw(0, 3);
    const double slope = value > 0 ? weight : weight * t.Draw(0, 0.7);
    for (int j = 0; j < t.size(); ++j) {
      const double entry = left[k][j % rows] * right[k][j / rows];
      answer[j] += value * entry;
      t.v[j] += (value + t.step * slope) * entry;
    }
  }
  for (int j = 0; j < t.size(); ++j) {
    if (t.lower[j] > -HUGE_VAL) t.lower[j] = answer[j] - t.Below(2);
    if (t.upper[j] < HUGE_VAL) t.upper[j] = answer[j] + t.Below(2);
    if (t.lower[j] == answer[j]) t.v[j] -= t.Draw(0, 1);
    if (t.upper[j] == answer[j]) t.v[j] += t.Draw(0, 1);
  }
  t.Apply(MakeNuclearNorm(rows, columns, weight));
  for (int j = 0; j < t.size(); ++j) answer[j] -= t.z[j];
  return std::sqrt(Dot(answer, answer));
}

TEST(ProxProperty, NuclearNorm) {
  Vector errors;
  for (const auto& shape : {std::pair(1, 6), {2, 6}, {3, 3}, {4, 3}, {6, 1}}) {
    const auto property = [&](Trial& t) {
      errors.push_back(NuclearNormError(t, shape.first));
      // Where a bound is tangent, a residual r allows an error of sqrt(r).
      RC_ASSERT(errors.back() <= 2e-5);
    };
    ForAllTrials(property, 1, shape.first * shape.second);
  }
  std::sort(errors.begin(), errors.end());
  EXPECT_LT(errors[errors.size() * 95 / 100], 1e-11);
}

// Given as the user's, an operator must meet the bounds as it does built in.
TEST(ProxProperty, UserProxWithinBounds) {
  ForAllTrials([](Trial& t) {
    const int n = t.size();
    const double weight = t.Draw(0, 3);
    const int kind = t.Below(4);
    const std::shared_ptr<Term> term =
        kind == 0   ? MakeL1(n, weight, nullptr)
        : kind == 1 ? MakeL2Norm(n, weight)
        : kind == 2 ? MakeTotalVariation(n, weight)
                    : MakeL1Ball(n, AbsSum(t.PointInBox()));
    t.Apply(term->Clone());
    const Vector expected = t.z;
    const auto prox = [term](double step, const double* v, double* z) {
      term->Prox(step, v, Box(), z);
    };
    t.Apply(MakeUserTerm(n, prox, nullptr));
    for (int j = 0; j < n; ++j) {
      RC_ASSERT(std::abs(t.z[j] - expected[j]) <= 1e-9);
    }
    if (kind == 0) RC_ASSERT(SolvesSeparable(t, Vector(n, weight), 0));
  });
}

}  // namespace
}  // namespace proxmesh::internal
