#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_AGENT_LOSS_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_AGENT_LOSS_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "plugins/linear/losses/loss.h"
#include "plugins/linear/losses/moments.h"
#include "plugins/linear/losses/shard.h"
#include "plugins/linear/losses/workspace_pool.h"

namespace proxmesh::internal {

// What the agents of one attachment have in common.
struct LossSettings {
  RowLoss loss;
  double l2 = 0;
  int64_t features = 0;
  bool intercept = false;
  int threads = 1;
};

// g_i(x) = weight * sum loss(a . x + b, y) + l2 |x|^2, where the intercept b
// follows x. It may be called from several threads at once.
class AgentLoss {
 public:
  AgentLoss(const LossSettings& settings, std::vector<Shard> shards,
            std::shared_ptr<WorkspacePool> pool);

  // Either output may be null.
  void Evaluate(const double* x, double* value, double* gradient) const;
  // As proxmesh_scatter_fn. A null x asks for the bound.
  void Scatter(const double* x, bool diagonal, double* weight, double* means,
               double* scatter) const;
  double Cost(double Shard::*cost) const;
  // Computed at the first call, in some tens of passes at most.
  double Lipschitz() const;

 private:
  // Returns the loss over the rows, and adds its gradient.
  double AddRows(const Pass& pass, double* gradient) const;
  Moments SumRows(const std::vector<double>& origin, const double* x,
                  bool diagonal) const;
  Pass MakePass(const RowLoss& loss, Wanted wanted, const double* x) const;

  LossSettings settings_;
  std::vector<Shard> shards_;
  // Where each shard's scratch starts when threads share the shards.
  std::vector<int64_t> scratch_starts_;
  std::shared_ptr<WorkspacePool> pool_;
  mutable std::atomic<double> lipschitz_{-1};
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_AGENT_LOSS_H_
