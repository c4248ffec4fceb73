// Sparse curvature, manifolds and private unknowns.
#include "proxmesh/sparse.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "capi/problem_handle.h"
#include "capi/solver_handle.h"
#include "capi/user_data.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

// A block lies within x, or after it.
void RequireBlock(int64_t start, int32_t size, int64_t n) {
  Require(start >= 0 && start <= n + kMaxDimension && size >= 1 &&
              (start >= n || size <= n - start),
          "a block has ", size, " numbers from ", start,
          ", but must have some, and lie within the ", n,
          " of x or after them");
}

void RequireDisjoint(const SparseCurvature& sparse) {
  std::vector<size_t> order(sparse.starts.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
    return sparse.starts[a] < sparse.starts[b];
  });
  for (size_t k = 1; k < order.size(); ++k) {
    const size_t earlier = order[k - 1];
    Require(sparse.starts[earlier] + sparse.sizes[earlier] <=
                sparse.starts[order[k]],
            "the blocks ", earlier, " and ", order[k], " overlap");
  }
}

// For an agent that has nothing but sparse curvature.
Loss NoPlainLoss() {
  Loss loss;
  loss.has_value = true;
  loss.sparse_only = true;
  loss.evaluate = [](int32_t agent, const double*, double*, double*) -> bool {
    Fail(Status::kMethod, "agent ", agent,
         " has only sparse curvature, which serves newton alone, with "
         "curvature=1 and sparse curvature from every agent");
  };
  return loss;
}

}  // namespace
}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_problem_set_manifold(proxmesh_problem* problem, int32_t agent,
                                      int64_t start, int32_t size,
                                      int32_t tangent_size,
                                      proxmesh_plus_fn plus, void* user_data,
                                      proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    const bool shared = agent == PROXMESH_ALL_AGENTS;
    if (!shared) target.RequireAgent(agent);
    RequireBlock(start, size, target.dimension);
    Require(shared == (start < target.dimension), "agent is ", agent,
            " and start is ", start,
            ", but a block of x belongs to PROXMESH_ALL_AGENTS, and a later "
            "one to one agent");
    Require(tangent_size >= 1 && tangent_size <= size, "tangent_size is ",
            tangent_size, ", but must be from 1 to ", size);
    Require(plus != nullptr, "plus is NULL");
    const auto call = [=](const double* x, const double* step, double* moved) {
      return CallWithinDomain(
                 [&] {
                   return plus(data.get(), size, tangent_size, x, step, moved);
                 },
                 "the manifold at index ", start) &&
             std::all_of(moved, moved + size,
                         [](double entry) { return std::isfinite(entry); });
    };
    (shared ? target.manifolds : target.privates[agent].manifolds)
        .Set(start, {size, tangent_size, call});
    ++target.revision;
  });
}

int32_t proxmesh_problem_set_private(proxmesh_problem* problem, int32_t agent,
                                     int64_t size, const double* start,
                                     const double* lower, const double* upper) {
  return Guard([&] {
    Problem& target = ProblemOf(problem);
    target.RequireAgent(agent);
    Require(size >= 0 && size <= kMaxDimension, "size is ", size,
            ", but must be from 0 to ", kMaxDimension);
    if (size > 0) RequireFiniteEntries("start", size, start);
    BoundArrays bounds = BoundArrays::Checked(size, lower, upper);
    std::vector<double> values(start, start + size);
    PrivatePart& part = target.privates[agent];
    part.start = std::move(values);
    part.bounds = std::move(bounds);
    part.revision = ++target.revision;
  });
}

int32_t proxmesh_problem_set_sparse_curvature(
    proxmesh_problem* problem, int32_t agent, int32_t num_blocks,
    const int64_t* starts, const int32_t* sizes, int64_t num_pairs,
    const int32_t* rows, const int32_t* columns, proxmesh_sparse_fn curvature,
    void* user_data, proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    target.RequireAgent(agent);
    Require(num_blocks >= 0 && num_pairs >= 0, "there are ", num_blocks,
            " blocks and ", num_pairs, " pairs, but neither may be negative");
    Require(curvature != nullptr, "curvature is NULL");
    auto sparse = std::make_shared<SparseCurvature>();
    for (int32_t k = 0; k < num_blocks; ++k) {
      sparse->starts.push_back((&NotNull(starts, "starts"))[k]);
      sparse->sizes.push_back((&NotNull(sizes, "sizes"))[k]);
      RequireBlock(starts[k], sizes[k], target.dimension);
    }
    RequireDisjoint(*sparse);
    for (int64_t k = 0; k < num_pairs; ++k) {
      const int32_t row = (&NotNull(rows, "rows"))[k];
      const int32_t column = (&NotNull(columns, "columns"))[k];
      Require(std::min(row, column) >= 0 && std::max(row, column) < num_blocks,
              "pair ", k, " joins the blocks ", row, " and ", column,
              ", but there are ", num_blocks);
      sparse->pairs.emplace_back(row, column);
    }
    sparse->evaluate = [curvature, data](int32_t i, int64_t count,
                                         const double* values,
                                         const SparseCurvature::Outputs& out) {
      return CallWithinDomain(
          [&] {
            return curvature(data.get(), i, count, values, out.value,
                             out.num_slopes, out.gradient, out.num_entries,
                             out.entries);
          },
          "the loss of agent ", i);
    };
    auto loss = std::make_shared<Loss>(
        target.losses[agent] ? *target.losses[agent] : NoPlainLoss());
    loss->sparse = std::move(sparse);
    loss->reason = CallbackMessage;
    target.losses[agent] = std::move(loss);
    ++target.revision;
  });
}

int32_t proxmesh_solver_get_private(proxmesh_solver* solver, int32_t agent,
                                    int64_t size, double* values) {
  return Guard([&] {
    SolverOf(solver).GetPrivate(
        agent, size, size == 0 ? values : &NotNull(values, "values"));
  });
}
