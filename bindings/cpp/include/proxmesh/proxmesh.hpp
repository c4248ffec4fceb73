// proxmesh for C++17: the whole C ABI, with owners for its handles, lambdas for
// its callbacks and exceptions for its errors.
//
//   proxmesh::Problem problem(n, m);
//   problem.SetLoss([&](int agent, auto x, auto gradient) { ... return g; });
//   problem.SetL1(0.01);
//   proxmesh::Solver solver(problem, proxmesh::Graph::Named("ring", m));
//   if (solver.Run() == proxmesh::Status::kOk) Use(solver.Solution());
//
// A call that fails throws proxmesh::Error. What a callback throws comes out,
// as itself, of the call that ran it. proxmesh.h defines each operation.
#ifndef PROXMESH_PROXMESH_HPP_
#define PROXMESH_PROXMESH_HPP_

#include "proxmesh/cpp/error.hpp"
#include "proxmesh/cpp/graph.hpp"
#include "proxmesh/cpp/peer.hpp"
#include "proxmesh/cpp/problem.hpp"
#include "proxmesh/cpp/solver.hpp"
#include "proxmesh/cpp/span.hpp"
#include "proxmesh/cpp/sparse.hpp"
#include "proxmesh/cpp/table.hpp"
#include "proxmesh/cpp/transport.hpp"

#endif  // PROXMESH_PROXMESH_HPP_
