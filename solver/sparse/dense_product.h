#ifndef PROXMESH_SOLVER_SPARSE_DENSE_PRODUCT_H_
#define PROXMESH_SOLVER_SPARSE_DENSE_PRODUCT_H_

#include <cstdint>

namespace proxmesh::internal {

// C -= A B', all column-major. C is rows by columns, and A and B are `depth`
// wide with one stride. It takes the CPU's widest vectors, but neither fuses
// nor reorders anything, so that unlike a BLAS it gives the same bits on every
// CPU.
struct DenseProduct {
  int64_t rows;
  int64_t columns;
  int64_t depth;
  const double* a;
  const double* b;
  int64_t stride;
  double* c;
  int64_t c_stride;
};

void Subtract(const DenseProduct& product);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_SPARSE_DENSE_PRODUCT_H_
