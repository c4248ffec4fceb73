#ifndef PROXMESH_SOLVER_MODEL_DEFINITE_H_
#define PROXMESH_SOLVER_MODEL_DEFINITE_H_

#include "solver/base/vectors.h"

namespace proxmesh::internal {

// Makes a symmetric matrix positive definite, by turning the signs of its
// negative eigenvalues and adding `ridge` to the diagonal. All is measured in
// `units`, a positive stand-in for the diagonal.
void MakeDefinite(const Vector& units, double ridge, Matrix& matrix);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_DEFINITE_H_
