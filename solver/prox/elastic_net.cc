// l1 sum_j factor_j |x_j| + l2 |x|^2: the weighted one-norm and elastic net.
#include <utility>

#include "solver/prox/operators.h"
#include "support/hash.h"

namespace proxmesh::internal {
namespace {

class ElasticNet final : public Copyable<ElasticNet> {
 public:
  ElasticNet(const char* name, int64_t size, double l1, double l2,
             std::vector<double> factors)
      : Copyable(name, size), l1_(l1), l2_(l2), factors_(std::move(factors)) {}

  std::string Parameters() const override {
    std::string text = Concat(l1_);
    if (l2_ != 0) text += Concat(", ", l2_);
    if (!factors_.empty()) text += ", " + Hash().AddAll(factors_).text();
    return text;
  }

  void Prox(double step, const double* v, Box box, double* z) override {
    // Locals, which z cannot alias, let the loops vectorize.
    const int64_t n = size();
    const double l1 = l1_;
    const double shrink = 1 / (1 + 2 * (step * l2_));
    if (factors_.empty()) {
      for (int64_t j = 0; j < n; ++j) {
        z[j] = shrink * SoftThreshold(v[j], step * l1) + 0.0;
      }
    } else {
      const double* factors = factors_.data();
      for (int64_t j = 0; j < n; ++j) {
        z[j] = shrink * SoftThreshold(v[j], step * (l1 * factors[j])) + 0.0;
      }
    }
    if (box.bounded()) box.Clip(n, z, z);
  }

  double Value(const double* x) override {
    const auto weighted = [&](int64_t j) { return l1_ * factor(j) * x[j]; };
    const double value = OneNorm(size(), weighted);
    return l2_ == 0 ? value : value + l2_ * SumOfSquares(size(), EntriesOf(x));
  }

  bool separable() const override { return true; }

  void GetCoefficients(double* l1, double* l2) const override {
    for (int64_t j = 0; j < size(); ++j) l1[j] = l1_ * factor(j);
    std::fill_n(l2, size(), l2_);
  }

  bool Ignores(int64_t j) const override {
    return l1_ * factor(j) == 0 && l2_ == 0;
  }

  double ZeroingWeight(const double* x, const double* gradient,
                       Box box) override {
    double weight = kNoPenalty;
    for (int64_t j = 0; j < size(); ++j) {
      if (l1_ * factor(j) == 0) continue;
      if (x[j] != 0) return kNotANumber;
      const double pull = std::abs(box.MoveFromZero(j, -gradient[j]));
      weight = std::max(weight, pull / factor(j));
    }
    return weight;
  }

 private:
  double factor(int64_t j) const { return factors_.empty() ? 1 : factors_[j]; }

  double l1_;
  double l2_;
  std::vector<double> factors_;
};

}  // namespace

std::unique_ptr<Term> MakeL1(int64_t size, double weight,
                             const double* factors) {
  return std::make_unique<ElasticNet>("l1", size,
                                      CheckedWeight("weight", weight), 0,
                                      CheckedFactors(size, factors));
}

std::unique_ptr<Term> MakeElasticNet(int64_t size, double l1_weight,
                                     double l2_weight) {
  return std::make_unique<ElasticNet>(
      "elastic_net", size, CheckedWeight("l1_weight", l1_weight),
      CheckedWeight("l2_weight", l2_weight), std::vector<double>());
}

}  // namespace proxmesh::internal
