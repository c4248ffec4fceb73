// Products with dense tiles.
// Included once for each Highway target.
#if defined(PROXMESH_PLUGINS_LINEAR_LOSSES_DENSE_INL_H_) == \
    defined(HWY_TARGET_TOGGLE)
#ifdef PROXMESH_PLUGINS_LINEAR_LOSSES_DENSE_INL_H_
#undef PROXMESH_PLUGINS_LINEAR_LOSSES_DENSE_INL_H_
#else
#define PROXMESH_PLUGINS_LINEAR_LOSSES_DENSE_INL_H_
#endif

#include "plugins/linear/losses/fetch_ahead.h"
#include "plugins/linear/losses/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxmesh::internal::HWY_NAMESPACE {

// While a tile is worked on in cache, memory would idle. So the margins fetch
// half of the next tile, and the gradient the other half, unless that would
// push this tile out of the cache.
HWY_INLINE int64_t FetchDistance(const DenseTile& tile) {
  const int64_t size = tile.rows * tile.columns;
  return size <= 1 << 14 ? size : 0;
}

// Fetches every other cache line of four vectors.
HWY_INLINE void FetchHalfAhead(const double* place, int64_t distance) {
  for (int k = 0; k < 4 * LaneCount(); k += 2 * kMaxLanes) {
    FetchAhead(place + k, distance);
  }
}

// Where a row's first value lies among panels.
HWY_INLINE const double* PanelRow(const DenseTile& tile, int64_t row) {
  const int64_t offset = row % kPanelRows;
  return tile.values + (row - offset) * tile.columns + offset;
}

inline void AddPanelMargins(DenseTile tile, const double* x, double* margins) {
  const int lanes = LaneCount();
  const int64_t ahead = FetchDistance(tile);
  for (int64_t row = 0; row < tile.rows; row += 4 * lanes) {
    const double* column = PanelRow(tile, row);
    double* z = margins + row;
    Vec z0 = Read(z), z1 = Read(z + lanes);
    Vec z2 = Read(z + 2 * lanes), z3 = Read(z + 3 * lanes);
    for (int64_t j = 0; j < tile.columns; ++j, column += kPanelRows) {
      FetchHalfAhead(column, ahead);
      const Vec factor = Splat(x[j]);
      z0 = hn::MulAdd(Read(column), factor, z0);
      z1 = hn::MulAdd(Read(column + lanes), factor, z1);
      z2 = hn::MulAdd(Read(column + 2 * lanes), factor, z2);
      z3 = hn::MulAdd(Read(column + 3 * lanes), factor, z3);
    }
    Write(z0, z);
    Write(z1, z + lanes);
    Write(z2, z + 2 * lanes);
    Write(z3, z + 3 * lanes);
  }
}

inline void AddPanelGradient(DenseTile tile, const double* slopes,
                             double* sums) {
  const int lanes = LaneCount();
  const int64_t ahead = FetchDistance(tile) + kMaxLanes;
  for (int64_t row = 0; row < tile.rows; row += 4 * lanes) {
    const double* column = PanelRow(tile, row);
    const double* s = slopes + row;
    const Vec s0 = Read(s), s1 = Read(s + lanes);
    const Vec s2 = Read(s + 2 * lanes), s3 = Read(s + 3 * lanes);
    for (int64_t j = 0; j < tile.columns; ++j, column += kPanelRows) {
      FetchHalfAhead(column, ahead);
      Vec sum = hn::Mul(Read(column), s0);
      sum = hn::MulAdd(Read(column + lanes), s1, sum);
      sum = hn::MulAdd(Read(column + 2 * lanes), s2, sum);
      sum = hn::MulAdd(Read(column + 3 * lanes), s3, sum);
      Write(hn::Add(Read(sums + j * kMaxLanes), sum), sums + j * kMaxLanes);
    }
  }
}

inline void AddRowMargins(DenseTile tile, const double* x, double* margins) {
  const int64_t width = tile.columns;
  const int64_t ahead = FetchDistance(tile);
  int64_t row = 0;
  for (; row + 4 <= tile.rows; row += 4) {
    const double* a = tile.values + row * width;
    Vec z0 = Splat(0), z1 = z0, z2 = z0, z3 = z0;
    for (int64_t j = 0; j < width; j += LaneCount()) {
      FetchAhead(a + j, ahead);
      FetchAhead(a + 2 * width + j, ahead);
      const Vec factors = Read(x + j);
      z0 = hn::MulAdd(Read(a + j), factors, z0);
      z1 = hn::MulAdd(Read(a + width + j), factors, z1);
      z2 = hn::MulAdd(Read(a + 2 * width + j), factors, z2);
      z3 = hn::MulAdd(Read(a + 3 * width + j), factors, z3);
    }
    margins[row] += Total(z0);
    margins[row + 1] += Total(z1);
    margins[row + 2] += Total(z2);
    margins[row + 3] += Total(z3);
  }
  for (; row < tile.rows; ++row) {
    const double* a = tile.values + row * width;
    Vec z = Splat(0);
    for (int64_t j = 0; j < width; j += LaneCount()) {
      z = hn::MulAdd(Read(a + j), Read(x + j), z);
    }
    margins[row] += Total(z);
  }
}

template <int kRows>
HWY_INLINE void AddRowsToGradient(const DenseTile& tile, int64_t row,
                                  const double* HWY_RESTRICT slopes,
                                  double* HWY_RESTRICT sums) {
  const int64_t width = tile.columns;
  const int64_t ahead = FetchDistance(tile);
  const double* a = tile.values + row * width;
  for (int64_t j = 0; j < width; j += LaneCount()) {
    Vec sum = Read(sums + j);
    for (int k = 0; k < kRows; ++k) {
      if (k % 2 != 0) FetchAhead(a + k * width + j, ahead);
      sum = hn::MulAdd(Read(a + k * width + j), Splat(slopes[row + k]), sum);
    }
    Write(sum, sums + j);
  }
}

inline void AddRowGradient(DenseTile tile, const double* slopes, double* sums) {
  int64_t row = 0;
  for (; row + 4 <= tile.rows; row += 4) {
    AddRowsToGradient<4>(tile, row, slopes, sums);
  }
  for (; row < tile.rows; ++row) AddRowsToGradient<1>(tile, row, slopes, sums);
}

inline void AddProducts(const double* left, const double* right, int rows,
                        int64_t columns, int64_t width, double* sums) {
  for (int64_t j = 0; j < columns; j += 4) {
    for (int64_t i = j - j % LaneCount(); i < columns; i += LaneCount()) {
      double* s = sums + j * width + i;
      Vec s0 = Read(s), s1 = Read(s + width);
      Vec s2 = Read(s + 2 * width), s3 = Read(s + 3 * width);
      for (int64_t at = 0; at < rows * width; at += width) {
        const Vec entries = Read(right + at + i);
        s0 = hn::MulAdd(entries, Splat(left[at + j]), s0);
        s1 = hn::MulAdd(entries, Splat(left[at + j + 1]), s1);
        s2 = hn::MulAdd(entries, Splat(left[at + j + 2]), s2);
        s3 = hn::MulAdd(entries, Splat(left[at + j + 3]), s3);
      }
      Write(s0, s);
      Write(s1, s + width);
      Write(s2, s + 2 * width);
      Write(s3, s + 3 * width);
    }
  }
}

}  // namespace proxmesh::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_DENSE_INL_H_
