// x >= 0 and sum_j x_j = total
#include "solver/prox/operators.h"
#include "solver/prox/root.h"
#include "support/text.h"

namespace proxmesh::internal {
namespace {

class Simplex final : public Copyable<Simplex, Constraint> {
 public:
  Simplex(int64_t size, double total)
      : Copyable("simplex", size), total_(CheckedWeight("total", total)) {}

  std::string Parameters() const override { return Concat(total_); }

  void Prox(double /*step*/, const double* v, Box box, double* z) override {
    const auto entry = [&](int64_t j, double shift) {
      return box.Clip(j, std::max(v[j] - shift, 0.0));
    };
    const auto [least, most] = std::minmax_element(v, v + size());
    const double low = std::nextafter(*least - total_, -kUnbounded);
    ShiftToOneNorm(size(), entry, total_, low, *most, z);
  }

  bool Meets(Box box) const override {
    double least = 0;
    double most = 0;
    for (int64_t j = 0; j < size(); ++j) {
      if (box.upper(j) < 0) return false;
      least += box.Clip(j, 0);
      most += box.upper(j);
    }
    return Spans(least, most);
  }

 private:
  bool Holds(const double* x) const override {
    const double sum = SumOf(size(), EntriesOf(x));
    return Spans(sum, sum) &&
           *std::min_element(x, x + size()) >= -kFeasibilitySlack * total_;
  }

  bool Spans(double least, double most) const {
    return NearlyAtMost(least, total_) && NearlyAtMost(-most, -total_);
  }

  double total_;
};

}  // namespace

std::unique_ptr<Term> MakeSimplex(int64_t size, double total) {
  return std::make_unique<Simplex>(size, total);
}

}  // namespace proxmesh::internal
