// Sparse curvature, manifolds and private unknowns. sparse.h defines them.
#ifndef PROXMESH_CPP_SPARSE_HPP_
#define PROXMESH_CPP_SPARSE_HPP_

#include <utility>
#include <vector>

#include "proxmesh/cpp/peer.hpp"
#include "proxmesh/cpp/solver.hpp"
#include "proxmesh/sparse.h"

namespace proxmesh {

// The blocks that an agent's loss reads, and the pairs of them that it joins.
struct SparsePattern {
  // Both return the new item's number.
  int32_t AddBlock(int64_t start, int32_t size) {
    starts.push_back(start);
    sizes.push_back(size);
    return static_cast<int32_t>(starts.size()) - 1;
  }

  int64_t AddPair(int32_t row, int32_t column) {
    rows.push_back(row);
    columns.push_back(column);
    return static_cast<int64_t>(rows.size()) - 1;
  }

  std::vector<int64_t> starts;
  std::vector<int32_t> sizes;
  std::vector<int32_t> rows;
  std::vector<int32_t> columns;
};

// curvature(agent, values, gradient, entries) returns g_i.
template <typename Curvature>
void SetSparseCurvature(Problem& problem, int32_t agent,
                        const SparsePattern& pattern, Curvature curvature) {
  const proxmesh_sparse_fn call = [](void* data, int32_t i, int64_t num_values,
                                     const double* values, double* value,
                                     int64_t num_slopes, double* gradient,
                                     int64_t num_entries, double* entries) {
    return detail::ProtectLoss([&] {
      *value =
          detail::As<Curvature>(data)(i, Problem::Input(values, num_values),
                                      Problem::Output(gradient, num_slopes),
                                      Problem::Output(entries, num_entries));
    });
  };
  const auto num_blocks = static_cast<int32_t>(pattern.starts.size());
  const auto num_pairs = static_cast<int64_t>(pattern.rows.size());
  const auto* sizes =
      detail::Sized<const int32_t>("sizes", pattern.sizes, num_blocks);
  const auto* columns =
      detail::Sized<const int32_t>("columns", pattern.columns, num_pairs);
  Check(proxmesh_problem_set_sparse_curvature(
      problem.handle(), agent, num_blocks, pattern.starts.data(), sizes,
      num_pairs, pattern.rows.data(), columns, call,
      new Curvature(std::move(curvature)), detail::Delete<Curvature>));
}

// plus(x, step, moved) fills `moved`, or throws OutsideDomain. The agent is the
// owner of a private block.
template <typename Plus>
void SetManifold(Problem& problem, int64_t start, int32_t size,
                 int32_t tangent_size, Plus plus, int32_t agent = kAllAgents) {
  const proxmesh_plus_fn call = [](void* data, int32_t n, int32_t dimensions,
                                   const double* x, const double* step,
                                   double* moved) {
    return detail::ProtectLoss([&] {
      detail::As<Plus>(data)(Problem::Input(x, n),
                             Problem::Input(step, dimensions),
                             Problem::Output(moved, n));
    });
  };
  Check(proxmesh_problem_set_manifold(
      problem.handle(), agent, start, size, tangent_size, call,
      new Plus(std::move(plus)), detail::Delete<Plus>));
}

// An empty array is no bound.
inline void SetPrivate(Problem& problem, int32_t agent, Problem::Input start,
                       Problem::Input lower = {}, Problem::Input upper = {}) {
  Check(proxmesh_problem_set_private(
      problem.handle(), agent, start.size(), start.data(),
      detail::SizedOrNull("lower", lower, start.size()),
      detail::SizedOrNull("upper", upper, start.size())));
}

// Fills `values`, or returns false for an agent of another process.
inline bool GetPrivate(const SolverView& solver, int32_t agent,
                       Span<double> values) {
  detail::ActiveCall call;
  const int32_t code = proxmesh_solver_get_private(
      solver.handle(), agent, values.size(), values.data());
  const bool here = code != PROXMESH_ERROR_UNAVAILABLE;
  call.Finish(here ? code : PROXMESH_OK);
  return here;
}

inline void GetPrivate(const Peer& peer, Span<double> values) {
  detail::Call(proxmesh_peer_get_private, peer.handle(), values.size(),
               values.data());
}

}  // namespace proxmesh

#endif  // PROXMESH_CPP_SPARSE_HPP_
