// weight sum_j |x_{j+1} - x_j|, by dynamic programming in linear time.
//
// Let F_j(t) be the least cost of coordinates 0 to j with z_j = t. Its
// derivative is increasing and piecewise linear. Given z_{j+1}, the best z_j is
// z_{j+1} clamped to the interval on which |F_j'| <= threshold, itself clamped
// to the bounds of z_j. F_{j+1}' is then t - v_{j+1} plus F_j' inside that
// interval, -threshold left of it and +threshold right of it.
#include "solver/prox/operators.h"
#include "solver/prox/scratch.h"
#include "support/text.h"

namespace proxmesh::internal {
namespace {

// The derivative F_j', as its outermost pieces and the knots between them.
class CostDerivative {
 public:
  struct Line {
    double slope;
    double offset;
    double At(double t) const { return slope * t + offset; }
    double Reaches(double level) const { return (level - offset) / slope; }
    Line operator+(Line b) const {
      return {slope + b.slope, offset + b.offset};
    }
    Line operator-(Line b) const {
      return {slope - b.slope, offset - b.offset};
    }
  };

  struct Knot {
    double position;
    Line change;  // The piece on its right less the piece on its left.
  };

  // Each coordinate takes one knot's room on either side of `middle`.
  explicit CostDerivative(Knot* middle) : begin_(middle), end_(middle) {}

  void AddDistanceTo(double v) {
    left_ = left_ + Line{1, -v};
    right_ = right_ + Line{1, -v};
  }

  // Makes the function equal `level` up to the point of [lower, upper] nearest
  // to where it crosses that level, and returns the point.
  double FlattenLeft(double level, double lower, double upper) {
    for (; begin_ != end_ && begin_->position <= upper; ++begin_) {
      const double position = begin_->position;
      if (position > lower && left_.At(position) > level) {
        upper = position;
        break;
      }
      lower = std::max(lower, position);
      left_ = left_ + begin_->change;
    }
    const double point = Clamp(left_.Reaches(level), lower, upper);
    *--begin_ = {point, left_ - Line{0, level}};
    left_ = {0, level};
    return point;
  }

  // The mirror image. It follows FlattenLeft, whose knot it keeps.
  double FlattenRight(double level, double upper) {
    for (; end_ - 1 != begin_; --end_) {
      const Knot& knot = end_[-1];
      if (knot.position < upper && right_.At(knot.position) < level) break;
      upper = std::min(upper, knot.position);
      right_ = right_ - knot.change;
    }
    const double point = Clamp(right_.Reaches(level), end_[-1].position, upper);
    *end_++ = {point, Line{0, level} - right_};
    right_ = {0, level};
    return point;
  }

 private:
  Knot* begin_;
  Knot* end_;
  Line left_ = {0, 0};
  Line right_ = {0, 0};
};

class TotalVariation final : public Copyable<TotalVariation> {
 public:
  TotalVariation(int64_t size, double weight)
      : Copyable("total_variation", size),
        weight_(CheckedWeight("weight", weight)),
        knots_(2 * size),
        ceilings_(size) {}

  std::string Parameters() const override { return Concat(weight_); }

  void Prox(double step, const double* v, Box box, double* z) override {
    const double threshold = std::min(step * weight_, Saturation(v, box));
    if (threshold == 0) return box.Clip(size(), v, z);
    double* floors = z;
    double* ceilings = ceilings_.data();
    CostDerivative derivative(knots_.data() + size());
    const int64_t last = size() - 1;
    for (int64_t j = 0; j < last; ++j) {
      derivative.AddDistanceTo(v[j]);
      floors[j] =
          derivative.FlattenLeft(-threshold, box.lower(j), box.upper(j));
      ceilings[j] = derivative.FlattenRight(threshold, box.upper(j));
    }
    derivative.AddDistanceTo(v[last]);
    z[last] = derivative.FlattenLeft(0, box.lower(last), box.upper(last)) + 0.0;
    for (int64_t j = last - 1; j >= 0; --j) {
      z[j] = Clamp(z[j + 1], floors[j], ceilings[j]) + 0.0;
    }
  }

  double Value(const double* x) override {
    return weight_ *
           OneNorm(size() - 1, [x](int64_t j) { return x[j + 1] - x[j]; });
  }

 private:
  // A larger threshold has the same answer, and would round v away.
  double Saturation(const double* v, Box box) const {
    double least = v[0];
    double most = v[0];
    for (int64_t j = 0; j < size(); ++j) {
      least = std::min({least, v[j], box.upper(j)});
      most = std::max({most, v[j], box.lower(j)});
    }
    return static_cast<double>(size()) * (most - least);
  }

  double weight_;
  Scratch<CostDerivative::Knot> knots_;
  Scratch<double> ceilings_;
};

}  // namespace

std::unique_ptr<Term> MakeTotalVariation(int64_t size, double weight) {
  return std::make_unique<TotalVariation>(size, weight);
}

}  // namespace proxmesh::internal
