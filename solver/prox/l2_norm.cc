// weight |x|_2
#include "solver/prox/group_shrink.h"
#include "solver/prox/operators.h"
#include "support/text.h"

namespace proxmesh::internal {
namespace {

class L2Norm final : public Copyable<L2Norm> {
 public:
  L2Norm(int64_t size, double weight)
      : Copyable("l2_norm", size), weight_(CheckedWeight("weight", weight)) {}

  std::string Parameters() const override { return Concat(weight_); }

  void Prox(double step, const double* v, Box box, double* z) override {
    std::copy_n(v, size(), z);
    const auto all = [](int64_t j) { return j; };
    ShrinkGroup(size(), all, step * weight_, box, z);
  }

  double Value(const double* x) override {
    return weight_ * TwoNorm(size(), EntriesOf(x));
  }

  double ZeroingWeight(const double* x, const double* gradient,
                       Box box) override {
    if (weight_ == 0) return kNoPenalty;
    if (Value(x) != 0) return kNotANumber;
    return TwoNorm(
        size(), [&](int64_t j) { return box.MoveFromZero(j, -gradient[j]); });
  }

 private:
  double weight_;
};

}  // namespace

std::unique_ptr<Term> MakeL2Norm(int64_t size, double weight) {
  return std::make_unique<L2Norm>(size, weight);
}

}  // namespace proxmesh::internal
