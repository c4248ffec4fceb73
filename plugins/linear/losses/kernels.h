// The vector kernels, compiled for each of Highway's targets.
#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_KERNELS_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_KERNELS_H_

#include <cstdint>

#include "plugins/linear/losses/loss.h"

namespace proxmesh::internal {

// No target uses more lanes. Arrays are padded and aligned to this many.
constexpr int kMaxLanes = 8;
constexpr int kPanelRows = 4 * kMaxLanes;
// Rows are processed a tile at a time, which stays in cache between computing
// its margins and adding to the gradient.
constexpr int kMaxTileRows = 256;

template <typename T>
constexpr T RoundUp(T count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

// A tile of a dense matrix. The next tile, if any, follows it in memory.
struct DenseTile {
  const double* values;
  int64_t rows;
  int64_t columns;
};

struct DenseKernels {
  // margins += A x
  void (*add_margins)(DenseTile tile, const double* x, double* margins);
  // sums += A^T slopes
  void (*add_gradient)(DenseTile tile, const double* slopes, double* sums);
};

// The labels are in `signs` if the loss classifies, else in `targets`.
struct LossTile {
  int rows;
  const int8_t* signs;
  const double* targets;
  double* margins;
};

struct LossSums {
  double value;
  double slope;
};

struct Wanted {
  bool value;
  bool gradient;
};

struct Kernels {
  // Panels of kPanelRows rows, each column-major. Rows are padded to whole
  // panels, and there are kMaxLanes sums for each column.
  DenseKernels panels;
  // Row-major, with columns padded to kMaxLanes.
  DenseKernels rows;
  // Sums the weighted losses. For a gradient it replaces each margin with the
  // weighted derivative there, and the padding with zeros.
  LossSums (*apply_loss)(const RowLoss& loss, Wanted wanted,
                         const LossTile& tile);
  // sums[j][i] += sum_r left[r][j] right[r][i], at least for i >= j. All three
  // are row-major, `width` wide, aligned and padded, and `sums` is square.
  void (*add_products)(const double* left, const double* right, int rows,
                       int64_t columns, int64_t width, double* sums);
  // Accurate for any size; x needs no alignment or padding.
  double (*squared_norm)(const double* x, int64_t size);
};

// The best that this CPU can run.
const Kernels& SelectKernels();

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_KERNELS_H_
