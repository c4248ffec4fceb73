// The C ABI that turns a model's rows into the losses of a problem.
#include <algorithm>
#include <memory>
#include <utility>

#include "plugins/linear/losses/agent_loss.h"
#include "plugins/linear/losses/packing.h"
#include "plugins/linear/model.h"
#include "support/guard.h"

namespace proxmesh::internal {
namespace {

// Each registration owns one, as its user data.
using SharedLoss = std::shared_ptr<const AgentLoss>;

template <typename Body>
int32_t CallLoss(void* user_data, const Body& body) {
  const int32_t status =
      Guard([&] { body(**static_cast<SharedLoss*>(user_data)); });
  return status == PROXMESH_OK ? PROXMESH_CALLBACK_OK : PROXMESH_CALLBACK_FATAL;
}

int32_t LossCallback(void* user_data, int32_t /*agent*/, int64_t /*n*/,
                     const double* x, double* value, double* gradient) {
  return CallLoss(user_data, [&](const AgentLoss& loss) {
    loss.Evaluate(x, value, gradient);
  });
}

int32_t ScatterCallback(void* user_data, int32_t /*agent*/, int64_t /*n*/,
                        int32_t form, const double* x, double* weight,
                        double* means, double* scatter) {
  return CallLoss(user_data, [&](const AgentLoss& loss) {
    loss.Scatter(form == PROXMESH_SCATTER_HESSIAN ? x : nullptr,
                 form == PROXMESH_SCATTER_DIAGONAL, weight, means, scatter);
  });
}

int32_t LipschitzCallback(void* user_data, int32_t /*agent*/,
                          double* lipschitz) {
  return CallLoss(
      user_data, [&](const AgentLoss& loss) { *lipschitz = loss.Lipschitz(); });
}

void ReleaseLoss(void* user_data) {
  delete static_cast<SharedLoss*>(user_data);
}

void RegisterLoss(const SharedLoss& loss, proxmesh_problem* problem,
                  int32_t agent) {
  ThrowIfError(proxmesh_problem_set_loss(problem, agent, LossCallback,
                                         PROXMESH_WITH_VALUE,
                                         new SharedLoss(loss), ReleaseLoss));
  ThrowIfError(proxmesh_problem_set_scatter(
      problem, agent, ScatterCallback, loss->Cost(&Shard::pass_cost),
      loss->Cost(&Shard::matrix_cost), new SharedLoss(loss), ReleaseLoss));
  ThrowIfError(proxmesh_problem_set_lipschitz_callback(
      problem, agent, LipschitzCallback, new SharedLoss(loss), ReleaseLoss));
}

// The problem's number of agents, provided that the model suits it.
int32_t AgentsOfProblem(const proxmesh_linear& model,
                        const proxmesh_problem* problem) {
  int64_t dimension = 0;
  int32_t num_agents = 0;
  ThrowIfError(proxmesh_problem_get_size(problem, &dimension, &num_agents));
  Require(dimension == model.Dimension(), "the problem has dimension ",
          dimension, ", but the model has dimension ", model.Dimension());
  return num_agents;
}

// Agents from `first` on take agent_rows each, in order.
void AttachRows(proxmesh_linear& model, proxmesh_problem* problem,
                int32_t first, std::vector<int64_t> agent_rows, double weight) {
  const OptionValues& options = model.options;
  const Rows& rows = model.UsableRows();
  LossSettings settings{RowLoss::FromOptions(options), options.Double("l2"),
                        rows.features, options.Int("intercept") != 0,
                        ThreadCount(options)};
  settings.loss.weight = weight;
  const PackingJob job{std::move(agent_rows), rows.features,
                       settings.loss.classifies(), settings.threads};
  AgentShards shards = options.Int("keep_rows") != 0
                           ? PackRows(job, rows.blocks)
                           : PackAndFreeRows(job, model.TakeBlocks());

  // All are built before any can be called, since each reserves in the pool.
  const auto pool = std::make_shared<WorkspacePool>();
  std::vector<SharedLoss> losses;
  losses.reserve(shards.size());
  for (std::vector<Shard>& own : shards) {
    losses.push_back(
        std::make_shared<AgentLoss>(settings, std::move(own), pool));
  }
  // The first workspace is made now, where running out of memory is a status.
  { const WorkspacePool::Lease first_workspace(*pool); }
  for (const SharedLoss& loss : losses) RegisterLoss(loss, problem, first++);
}

double RowWeight(int32_t num_agents, int64_t total_rows) {
  return total_rows > 0 ? num_agents / static_cast<double>(total_rows) : 0;
}

}  // namespace

extern "C" {

int32_t proxmesh_linear_attach(proxmesh_linear* model,
                               proxmesh_problem* problem) {
  return Guard([&] {
    const Rows& rows = NotNull(model, "model").UsableRows();
    const int32_t m = AgentsOfProblem(*model, problem);
    const KeptAgents kept =
        rows.agents.all() ? KeptAgents{m, 0, m} : rows.agents;
    Require(kept.num_agents == m, "the problem has ", m,
            " agents, but the rows were kept for ", kept.count, " of ",
            kept.num_agents);
    std::vector<int64_t> agent_rows(kept.count);
    for (int32_t i = 0; i < kept.count; ++i) {
      agent_rows[i] = rows.OfAgent(kept, i);
    }
    AttachRows(*model, problem, kept.first, std::move(agent_rows),
               RowWeight(m, rows.total_rows));
  });
}

int32_t proxmesh_linear_attach_agent(proxmesh_linear* model,
                                     proxmesh_problem* problem, int32_t agent,
                                     int64_t total_rows) {
  return Guard([&] {
    const int64_t rows = NotNull(model, "model").UsableRows().kept_rows;
    const int32_t m = AgentsOfProblem(*model, problem);
    Require(agent >= 0 && agent < m, "agent is ", agent,
            ", but the problem has agents 0 to ", m - 1);
    Require(total_rows >= std::max<int64_t>(rows, 1), "total_rows is ",
            total_rows, ", but must be positive and at least the model's ",
            rows, " rows");
    AttachRows(*model, problem, agent, {rows}, RowWeight(m, total_rows));
  });
}

}  // extern "C"
}  // namespace proxmesh::internal
