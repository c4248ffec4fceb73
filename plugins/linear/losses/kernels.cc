#include "plugins/linear/losses/kernels.h"

#include <algorithm>

#include "plugins/linear/losses/accurate_sum.h"

// foreach_target.h includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/linear/losses/kernels.cc"
#include <hwy/foreach_target.h>

#include "plugins/linear/losses/dense-inl.h"
#include "plugins/linear/losses/loss-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxmesh::internal::HWY_NAMESPACE {

double SquaredNorm(const double* x, int64_t size) {
  AccurateSum total;
  const int64_t whole = size - size % kMaxLanes;
  for (int64_t start = 0; start < whole; start += kMaxTileRows) {
    const int64_t end = std::min(start + kMaxTileRows, whole);
    Vec sum = Splat(0);
    for (int64_t j = start; j < end; j += LaneCount()) {
      const Vec entries = hn::LoadU(Tag(), x + j);
      sum = hn::MulAdd(entries, entries, sum);
    }
    total.Add(Total(sum));
  }
  for (int64_t j = whole; j < size; ++j) total.Add(x[j] * x[j]);
  return total.value();
}

const Kernels* TargetKernels() {
  static constexpr Kernels kKernels = {{AddPanelMargins, AddPanelGradient},
                                       {AddRowMargins, AddRowGradient},
                                       ApplyLoss,
                                       AddProducts,
                                       SquaredNorm};
  return &kKernels;
}

}  // namespace proxmesh::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxmesh::internal {

HWY_EXPORT(TargetKernels);

const Kernels& SelectKernels() {
  return *HWY_DYNAMIC_DISPATCH(TargetKernels)();
}

}  // namespace proxmesh::internal
#endif
