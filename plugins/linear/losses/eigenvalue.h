#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_EIGENVALUE_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_EIGENVALUE_H_

#include <cstdint>
#include <functional>

namespace proxmesh::internal {

// Adds the product of a symmetric positive semidefinite matrix and x to `sum`.
using AddProduct = std::function<void(const double* x, double* sum)>;

// The matrix's largest eigenvalue, rounded up by 0.01%, or by 1% where close
// eigenvalues slow the iteration. Infinite if the products overflow.
double LargestEigenvalueOf(int64_t size, const AddProduct& add_product);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_EIGENVALUE_H_
