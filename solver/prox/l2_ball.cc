// |x|_2 <= radius
#include "solver/prox/operators.h"
#include "solver/prox/root.h"
#include "support/text.h"

namespace proxmesh::internal {
namespace {

class L2Ball final : public Copyable<L2Ball, Constraint> {
 public:
  L2Ball(int64_t size, double radius)
      : Copyable("l2_ball", size), radius_(CheckedWeight("radius", radius)) {}

  std::string Parameters() const override { return Concat(radius_); }

  // The clip of s v, for the largest s <= 1 that is in the ball.
  void Prox(double /*step*/, const double* v, Box box, double* z) override {
    const auto room = [&](double s) {
      return Excess(radius_, ClippedNorm(s, v, box), radius_);
    };
    const double s = room(1) >= 0 ? 1 : FindRoot(room, 0, 1).low;
    for (int64_t j = 0; j < size(); ++j) z[j] = box.Clip(j, s * v[j]);
  }

  bool Meets(Box box) const override {
    const auto nearest = [&](int64_t j) { return box.Clip(j, 0); };
    return NearlyAtMost(TwoNorm(size(), nearest), radius_);
  }

 private:
  bool Holds(const double* x) const override {
    return NearlyAtMost(TwoNorm(size(), EntriesOf(x)), radius_);
  }

  double ClippedNorm(double s, const double* v, Box box) const {
    return TwoNorm(size(), [&](int64_t j) { return box.Clip(j, s * v[j]); });
  }

  double radius_;
};

}  // namespace

std::unique_ptr<Term> MakeL2Ball(int64_t size, double radius) {
  return std::make_unique<L2Ball>(size, radius);
}

}  // namespace proxmesh::internal
