#include "solver/sparse/dense_product.h"

#include <algorithm>
#include <cstring>

namespace proxmesh::internal {
namespace {

// This much of a tile's rows of A stays in the nearest cache.
constexpr int64_t kDepthStep = 64;

template <int kLanes>
struct LanesOf {
  typedef double Type __attribute__((vector_size(8 * kLanes)));
};

template <>
struct LanesOf<1> {
  using Type = double;
};

// Each entry's sum runs over the depth in order, in a register.
template <int kLanes, int kVectors, int kColumns>
[[gnu::always_inline]] inline void SubtractTile(const DenseProduct& p,
                                                int64_t row, int64_t column) {
  using Lanes = typename LanesOf<kLanes>::Type;
  Lanes sums[kColumns][kVectors] = {};
  const double* a = p.a + row;
  const double* b = p.b + column;
  for (int64_t k = 0; k < p.depth; ++k, a += p.stride, b += p.stride) {
#pragma GCC unroll 2
    for (int v = 0; v < kVectors; ++v) {
      Lanes left;
      std::memcpy(&left, a + v * kLanes, sizeof left);
#pragma GCC unroll 4
      for (int j = 0; j < kColumns; ++j) sums[j][v] += left * b[j];
    }
  }
#pragma GCC unroll 4
  for (int j = 0; j < kColumns; ++j) {
#pragma GCC unroll 2
    for (int v = 0; v < kVectors; ++v) {
      double* c = p.c + (column + j) * p.c_stride + row + v * kLanes;
      Lanes entries;
      std::memcpy(&entries, c, sizeof entries);
      entries -= sums[j][v];
      std::memcpy(c, &entries, sizeof entries);
    }
  }
}

// From `row` on, in ever narrower tiles.
template <int kLanes, int kVectors>
[[gnu::always_inline]] inline void SubtractRows(const DenseProduct& p,
                                                int64_t row) {
  constexpr int64_t kRows = int64_t{kLanes} * kVectors;
  for (; row + kRows <= p.rows; row += kRows) {
    int64_t column = 0;
    for (; column + 4 <= p.columns; column += 4)
      SubtractTile<kLanes, kVectors, 4>(p, row, column);
    for (; column < p.columns; ++column)
      SubtractTile<kLanes, kVectors, 1>(p, row, column);
  }
  if constexpr (kRows > 1) SubtractRows<kRows / 2, 1>(p, row);
}

void SubtractPortably(DenseProduct p) { SubtractRows<2, 2>(p, 0); }

#ifdef __x86_64__
[[gnu::target("avx2")]] void SubtractByAvx2(DenseProduct p) {
  SubtractRows<4, 2>(p, 0);
}
[[gnu::target("avx512f")]] void SubtractByAvx512(DenseProduct p) {
  SubtractRows<8, 2>(p, 0);
}
#endif

auto WidestProduct() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return SubtractByAvx512;
  if (__builtin_cpu_supports("avx2")) return SubtractByAvx2;
#endif
  return SubtractPortably;
}

}  // namespace

void Subtract(const DenseProduct& product) {
  static const auto widest = WidestProduct();
  for (int64_t k = 0; k < product.depth; k += kDepthStep) {
    DenseProduct part = product;
    part.depth = std::min(kDepthStep, product.depth - k);
    part.a += k * product.stride;
    part.b += k * product.stride;
    widest(part);
  }
}

}  // namespace proxmesh::internal
