// The product of two small matrices, whose sizes are known only at run time.
#ifndef PROXMESH_CERES_SMALL_PRODUCT_HPP_
#define PROXMESH_CERES_SMALL_PRODUCT_HPP_

#include <cstdint>

namespace proxmesh::detail {

// out += factor A'B, where `out` is column-major.
struct SmallProduct {
  // A has `depth` rows, and is row-major.
  const double* a;
  int a_columns;
  // B(k, j) is b[k * b_down + j * b_across].
  const double* b;
  int b_columns;
  int64_t b_down;
  int64_t b_across;
  // Leaves out the entries above the diagonal.
  bool lower_only = false;

  // Residuals and blocks mostly have a few rows, so those loops are unrolled.
  void AddTo(double* out, double factor, int depth) const {
    int64_t k = 0;
    for (; depth - k >= 6; k += 6) AddRows<6>(out, factor, k);
    switch (depth - k) {
      case 1: return AddRows<1>(out, factor, k);
      case 2: return AddRows<2>(out, factor, k);
      case 3: return AddRows<3>(out, factor, k);
      case 4: return AddRows<4>(out, factor, k);
      case 5: return AddRows<5>(out, factor, k);
      default: return;
    }
  }

 private:
  template <int kRows>
  void AddRows(double* __restrict out, double factor, int64_t first) const {
    const int64_t width = a_columns;
    const double* rows = a + first * width;
    for (int64_t j = 0; j < b_columns; ++j, out += width) {
      double weights[kRows];
      for (int k = 0; k < kRows; ++k) {
        weights[k] = factor * b[(first + k) * b_down + j * b_across];
      }
      for (int64_t i = lower_only ? j : 0; i < width; ++i) {
        double sum = weights[0] * rows[i];
        for (int k = 1; k < kRows; ++k) sum += weights[k] * rows[k * width + i];
        out[i] += sum;
      }
    }
  }
};

}  // namespace proxmesh::detail

#endif  // PROXMESH_CERES_SMALL_PRODUCT_HPP_
