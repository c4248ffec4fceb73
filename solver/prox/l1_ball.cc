// |x|_1 <= radius
#include "solver/prox/operators.h"
#include "solver/prox/root.h"
#include "support/text.h"

namespace proxmesh::internal {
namespace {

class L1Ball final : public Copyable<L1Ball, Constraint> {
 public:
  L1Ball(int64_t size, double radius)
      : Copyable("l1_ball", size), radius_(CheckedWeight("radius", radius)) {}

  std::string Parameters() const override { return Concat(radius_); }

  void Prox(double /*step*/, const double* v, Box box, double* z) override {
    const auto entry = [&](int64_t j, double threshold) {
      return box.Clip(j, SoftThreshold(v[j], threshold));
    };
    ShiftToOneNorm(size(), entry, radius_, 0, MaxNorm(size(), EntriesOf(v)), z);
  }

  bool Meets(Box box) const override {
    return Contains([&](int64_t j) { return box.Clip(j, 0); });
  }

 private:
  bool Holds(const double* x) const override { return Contains(EntriesOf(x)); }

  template <typename Entry>
  bool Contains(const Entry& entry) const {
    return NearlyAtMost(OneNorm(size(), entry), radius_);
  }

  double radius_;
};

}  // namespace

std::unique_ptr<Term> MakeL1Ball(int64_t size, double radius) {
  return std::make_unique<L1Ball>(size, radius);
}

}  // namespace proxmesh::internal
