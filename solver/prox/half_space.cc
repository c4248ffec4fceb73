// normal . x <= offset
#include "solver/prox/operators.h"
#include "solver/prox/root.h"
#include "support/error.h"
#include "support/hash.h"

namespace proxmesh::internal {
namespace {

class HalfSpace final : public Copyable<HalfSpace, Constraint> {
 public:
  HalfSpace(int64_t size, const double* normal, double offset)
      : Copyable("half_space", size), normal_(size) {
    // Scaling by a power of two is exact, and keeps the squares in range.
    int exponent = 0;
    std::frexp(MaxNorm(size, EntriesOf(normal)), &exponent);
    for (int64_t j = 0; j < size; ++j) {
      normal_[j] = std::ldexp(normal[j], 1 - exponent) + 0.0;
    }
    offset_ = std::ldexp(offset, 1 - exponent) + 0.0;
    squared_length_ = SumOfSquares(size, EntriesOf(normal_.data()));
    Require(offset_ > -kUnbounded && (squared_length_ > 0 || offset >= 0),
            "the half-space is empty: offset is ", offset,
            ", and normal is zero or too small");
  }

  std::string Parameters() const override {
    return Hash().AddAll(normal_).Add(offset_).text();
  }

  // The clip of v - shift normal, for the least shift that is feasible.
  void Prox(double /*step*/, const double* v, Box box, double* z) override {
    const auto moved = [&](double shift) {
      return [&, shift](int64_t j) {
        return box.Clip(j, v[j] - shift * normal_[j]);
      };
    };
    const auto excess = [&](double shift) {
      return Violation(moved(shift), kFewUlps);
    };
    double shift = 0;
    if (const double violation = excess(0); violation > 0) {
      // Exact without bounds, which can only call for more.
      double high = std::max(violation / squared_length_,
                             std::numeric_limits<double>::denorm_min());
      while (high < kMaxShift && excess(high) > 0) high *= 4;
      shift = FindRoot(excess, 0, high).high;
    }
    const auto entry = moved(shift);
    for (int64_t j = 0; j < size(); ++j) z[j] = entry(j);
  }

  bool Meets(Box box) const override {
    const auto deepest = [&](int64_t j) {
      if (normal_[j] == 0) return 0.0;
      return normal_[j] > 0 ? box.lower(j) : box.upper(j);
    };
    return Violation(deepest, kFeasibilitySlack) <= 0;
  }

 private:
  static constexpr double kMaxShift = 1e306;

  bool Holds(const double* x) const override {
    return Violation(EntriesOf(x), kFeasibilitySlack) <= 0;
  }

  // normal . x - offset, or zero if that is within `slack` of its parts.
  template <typename Entry>
  double Violation(const Entry& entry, double slack) const {
    double product = 0;
    double scale = 0;
    for (int64_t j = 0; j < size(); ++j) {
      const double part = normal_[j] * entry(j);
      product += part;
      scale += std::abs(part);
    }
    const double violation = product - offset_;
    return std::abs(violation) < slack * scale ? 0 : violation;
  }

  std::vector<double> normal_;
  double offset_;
  double squared_length_;
};

}  // namespace

std::unique_ptr<Term> MakeHalfSpace(int64_t size, const double* normal,
                                    double offset) {
  RequireFiniteEntries("normal", size, normal);
  Require(std::isfinite(offset), "offset is ", offset, ", but must be finite");
  return std::make_unique<HalfSpace>(size, normal, offset);
}

}  // namespace proxmesh::internal
