// The losses and their derivatives, a vector of rows at a time.
// Included once for each Highway target.
#if defined(PROXMESH_PLUGINS_LINEAR_LOSSES_LOSS_INL_H_) == \
    defined(HWY_TARGET_TOGGLE)
#ifdef PROXMESH_PLUGINS_LINEAR_LOSSES_LOSS_INL_H_
#undef PROXMESH_PLUGINS_LINEAR_LOSSES_LOSS_INL_H_
#else
#define PROXMESH_PLUGINS_LINEAR_LOSSES_LOSS_INL_H_
#endif

#include <hwy/contrib/math/math-inl.h>

#include "plugins/linear/losses/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxmesh::internal::HWY_NAMESPACE {

// exp(r) for |r| <= ln(2) / 2, by its series. Even and odd terms are summed
// apart, which halves the chain of dependent operations.
HWY_INLINE Vec SmallExp(Vec r) {
  const Vec square = hn::Mul(r, r);
  Vec even = hn::MulAdd(Splat(1.0 / 479001600), square, Splat(1.0 / 3628800));
  Vec odd = hn::MulAdd(Splat(1.0 / 6227020800), square, Splat(1.0 / 39916800));
  even = hn::MulAdd(even, square, Splat(1.0 / 40320));
  odd = hn::MulAdd(odd, square, Splat(1.0 / 362880));
  even = hn::MulAdd(even, square, Splat(1.0 / 720));
  odd = hn::MulAdd(odd, square, Splat(1.0 / 5040));
  even = hn::MulAdd(even, square, Splat(1.0 / 24));
  odd = hn::MulAdd(odd, square, Splat(1.0 / 120));
  even = hn::MulAdd(even, square, Splat(1.0 / 2));
  odd = hn::MulAdd(odd, square, Splat(1.0 / 6));
  return hn::Add(Splat(1), hn::MulAdd(hn::MulAdd(odd, r, even), square, r));
}

// exp(-|u|) = 2^k exp(r), which cannot overflow. It is zero well before it or
// its products would be denormal, and so slow. A NaN stays one. That narrow
// range makes it much cheaper than hn::Exp.
HWY_INLINE Vec Decay(Vec u) {
  const Vec size = hn::Abs(u);
  // Adding this rounds to a whole number k, with 2^k's exponent in the low
  // bits.
  const Vec rounder = Splat(0x1.8p52 + 1023);
  const Vec rounded = hn::NegMulAdd(size, Splat(1.4426950408889634), rounder);
  const Vec minus_k = hn::Sub(rounder, rounded);
  // ln 2 in two parts, the first so short that its product is exact.
  const Vec r = hn::MulAdd(minus_k, Splat(1.4286068203094173e-06),
                           hn::MulSub(minus_k, Splat(0x1.62e4p-1), size));
  const auto bits = hn::BitCast(hn::RebindToUnsigned<Tag>(), rounded);
  const Vec power = hn::BitCast(Tag(), hn::ShiftLeft<52>(bits));
  return hn::IfThenZeroElse(hn::Gt(size, Splat(650)),
                            hn::Mul(SmallExp(r), power));
}

HWY_INLINE Vec AtLeastZero(Vec u) {
  return hn::IfThenZeroElse(hn::Lt(u, Splat(0)), u);
}

// At u = y z in classification, or u = z - y in regression: adds the weighted
// loss to `value` and returns the weighted derivative in u.
//
// The logistic loss leaves out its term ln(1 + e), and multiplies 1 + e into
// 1 + `product`, so that a tile needs one logarithm. Keeping the product less
// one keeps the digits of a tiny loss.
template <LossKind kKind>
HWY_INLINE Vec Evaluate(Vec u, Vec weight, Vec delta, Vec& value,
                        Vec& product) {
  const Vec one = Splat(1);
  if constexpr (kKind == LossKind::kSigmoid || kKind == LossKind::kLogistic) {
    const Vec e = Decay(u);
    const Vec larger = hn::Div(one, hn::Add(one, e));
    const Vec smaller = hn::Mul(e, larger);
    const Vec sigmoid = hn::IfThenElse(hn::Gt(u, Splat(0)), smaller, larger);
    if constexpr (kKind == LossKind::kSigmoid) {
      value = hn::MulAdd(sigmoid, weight, value);
      return hn::Mul(hn::Mul(smaller, larger), hn::Neg(weight));
    }
    value = hn::MulAdd(AtLeastZero(hn::Neg(u)), weight, value);
    product = hn::MulAdd(product, hn::Add(one, e), e);
    return hn::Mul(sigmoid, hn::Neg(weight));
  } else if constexpr (kKind == LossKind::kSquaredHinge) {
    const Vec shortfall = AtLeastZero(hn::Sub(one, u));
    const Vec weighted = hn::Mul(shortfall, weight);
    value = hn::MulAdd(weighted, shortfall, value);
    return hn::Mul(weighted, Splat(-2));
  } else {
    Vec slope = u;
    if constexpr (kKind == LossKind::kHuber) {
      slope = hn::IfThenElse(hn::Gt(hn::Abs(u), delta),
                             hn::CopySignToAbs(delta, u), u);
    }
    const Vec weighted = hn::Mul(slope, weight);
    const Vec rest = kKind == LossKind::kHuber
                         ? hn::NegMulAdd(slope, Splat(0.5), u)
                         : hn::Mul(u, Splat(0.5));
    value = hn::MulAdd(weighted, rest, value);
    return weighted;
  }
}

HWY_INLINE Vec ReadSigns(const int8_t* signs) {
  const auto bytes = hn::LoadU(hn::Rebind<int8_t, Tag>(), signs);
  return hn::PromoteTo(Tag(), hn::PromoteTo(hn::Rebind<int32_t, Tag>(), bytes));
}

// The compiler drops the work for an output that is not wanted.
template <LossKind kKind, bool kValue, bool kGradient>
LossSums ApplyLossTo(const RowLoss& loss, const LossTile tile) {
  constexpr bool kClassifies = kKind <= LossKind::kSquaredHinge;
  const Vec weight = Splat(loss.weight), delta = Splat(loss.huber_delta);
  Vec value = Splat(0), product = value, slopes = value;
  for (int row = 0; row < tile.rows; row += LaneCount()) {
    Vec u = Read(tile.margins + row);
    const Vec sign = kClassifies ? ReadSigns(tile.signs + row) : Splat(1);
    if (kClassifies) {
      u = hn::Mul(u, sign);
    } else if (kKind != LossKind::kGram) {
      u = hn::Sub(u, hn::LoadU(Tag(), tile.targets + row));
    }
    const Vec slope =
        hn::Mul(Evaluate<kKind>(u, weight, delta, value, product), sign);
    if (kGradient) {
      Write(slope, tile.margins + row);
      slopes = hn::Add(slopes, slope);
    }
  }
  if (kValue && kKind == LossKind::kLogistic) {
    value = hn::MulAdd(hn::Log1p(Tag(), product), weight, value);
  }
  return {kValue ? Total(value) : 0, kGradient ? Total(slopes) : 0};
}

template <LossKind kKind>
LossSums ApplyLossOfKind(const RowLoss& loss, Wanted wanted,
                         const LossTile& tile) {
  if (!wanted.gradient) return ApplyLossTo<kKind, true, false>(loss, tile);
  if (!wanted.value) return ApplyLossTo<kKind, false, true>(loss, tile);
  return ApplyLossTo<kKind, true, true>(loss, tile);
}

inline LossSums ApplyLoss(const RowLoss& loss, Wanted wanted,
                          const LossTile& rows) {
  // Padding has sign 1 or target 0. At these margins its loss is exactly zero.
  LossTile tile = rows;
  for (; tile.rows % kMaxLanes != 0; ++tile.rows) {
    tile.margins[tile.rows] = loss.classifies() ? 1e3 : 0;
  }
  switch (loss.kind) {
    case LossKind::kSigmoid:
      return ApplyLossOfKind<LossKind::kSigmoid>(loss, wanted, tile);
    case LossKind::kLogistic:
      return ApplyLossOfKind<LossKind::kLogistic>(loss, wanted, tile);
    case LossKind::kSquaredHinge:
      return ApplyLossOfKind<LossKind::kSquaredHinge>(loss, wanted, tile);
    case LossKind::kSquared:
      return ApplyLossOfKind<LossKind::kSquared>(loss, wanted, tile);
    case LossKind::kHuber:
      return ApplyLossOfKind<LossKind::kHuber>(loss, wanted, tile);
    default: return ApplyLossTo<LossKind::kGram, true, true>(loss, tile);
  }
}

}  // namespace proxmesh::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_LOSS_INL_H_
