// The problem handle and its losses.
#include <cmath>

#include "capi/problem_handle.h"
#include "capi/user_data.h"
#include "solver/graph/graph.h"
#include "solver/problem/gradient_check.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

const Loss& LossOf(const Problem& problem, int32_t agent) {
  problem.RequireAgent(agent);
  if (!problem.losses[agent]) {
    Fail(Status::kState, "agent ", agent, " has no loss yet");
  }
  return *problem.losses[agent];
}

// Changes a copy of one agent's loss, or of every loss that is registered.
template <typename Change>
void Amend(Problem& problem, int32_t agent, const Change& change) {
  const auto amended = [&](const Loss& loss) {
    auto copy = std::make_shared<Loss>(loss);
    change(*copy);
    return copy;
  };
  if (agent != PROXMESH_ALL_AGENTS) {
    problem.losses[agent] = amended(LossOf(problem, agent));
  } else {
    auto losses = problem.losses;
    bool any = false;
    for (size_t i = 0; i < losses.size(); ++i) {
      if (!losses[i]) continue;
      const bool shared = i > 0 && problem.losses[i] == problem.losses[i - 1];
      losses[i] = shared ? losses[i - 1] : amended(*losses[i]);
      any = true;
    }
    if (!any) Fail(Status::kState, "no agent has a loss yet");
    problem.losses.swap(losses);
  }
  ++problem.revision;
}

bool IsFiniteSize(double value) { return value >= 0 && std::isfinite(value); }

}  // namespace
}  // namespace proxmesh::internal

using namespace proxmesh::internal;

int32_t proxmesh_problem_create(int64_t dimension, int32_t num_agents,
                                proxmesh_problem** problem) {
  return Guard([&] {
    NotNull(problem, "problem") = nullptr;
    Require(dimension >= 1, "dimension is ", dimension,
            ", but must be positive");
    if (dimension > kMaxDimension) {
      Fail(Status::kTooLarge, "dimension is ", dimension, ", but the limit is ",
           kMaxDimension);
    }
    *problem = new proxmesh_problem{
        std::make_shared<Problem>(dimension, CheckedAgentCount(num_agents))};
  });
}

void proxmesh_problem_destroy(proxmesh_problem* problem) { delete problem; }

int32_t proxmesh_problem_get_size(const proxmesh_problem* problem,
                                  int64_t* dimension, int32_t* num_agents) {
  return Guard([&] {
    const Problem& target = ProblemOf(problem);
    if (dimension != nullptr) *dimension = target.dimension;
    if (num_agents != nullptr) *num_agents = target.num_agents;
  });
}

int32_t proxmesh_problem_set_loss(proxmesh_problem* problem, int32_t agent,
                                  proxmesh_loss_fn loss, int32_t with_value,
                                  void* user_data,
                                  proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    if (agent != PROXMESH_ALL_AGENTS) target.RequireAgent(agent);
    Require(loss != nullptr, "loss is NULL");
    Require(with_value == PROXMESH_WITH_VALUE ||
                with_value == PROXMESH_WITHOUT_VALUE,
            "with_value is ", with_value, ", but must be 0 or 1");
    auto registered = std::make_shared<Loss>();
    registered->has_value = with_value == PROXMESH_WITH_VALUE;
    registered->reason = CallbackMessage;
    registered->evaluate = [loss, data, n = target.dimension](
                               int32_t i, const double* x, double* value,
                               double* gradient) {
      return CallWithinDomain(
          [&] { return loss(data.get(), i, n, x, value, gradient); },
          "the loss of agent ", i);
    };
    if (agent == PROXMESH_ALL_AGENTS) {
      target.losses.assign(target.num_agents, registered);
    } else {
      target.losses[agent] = registered;
    }
    ++target.revision;
  });
}

int32_t proxmesh_problem_set_curvature(proxmesh_problem* problem, int32_t agent,
                                       proxmesh_curvature_fn curvature,
                                       void* user_data,
                                       proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    Require(curvature != nullptr, "curvature is NULL");
    if (target.dimension > kMaxCurvatureDimension) {
      Fail(Status::kTooLarge, "the dimension is ", target.dimension,
           ", but the limit for curvature is ", kMaxCurvatureDimension);
    }
    Amend(target, agent, [&](Loss& loss) {
      loss.curvature = [curvature, data, n = target.dimension](
                           int32_t i, const double* x, double* value,
                           double* gradient, double* matrix) {
        return CallWithinDomain(
            [&] {
              return curvature(data.get(), i, n, x, value, gradient, matrix);
            },
            "the loss of agent ", i);
      };
    });
  });
}

int32_t proxmesh_problem_set_scatter(proxmesh_problem* problem, int32_t agent,
                                     proxmesh_scatter_fn scatter,
                                     double loss_cost, double matrix_cost,
                                     void* user_data,
                                     proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Problem& target = ProblemOf(problem);
    Require(scatter != nullptr, "scatter is NULL");
    Require(IsFiniteSize(loss_cost) && IsFiniteSize(matrix_cost),
            "the costs are ", loss_cost, " and ", matrix_cost,
            ", but must be finite and not negative");
    Amend(target, agent, [&](Loss& loss) {
      loss.pass_cost = loss_cost;
      loss.matrix_cost = matrix_cost;
      loss.scatter = [scatter, data, n = target.dimension](
                         int32_t i, ScatterForm form, const double* x,
                         double* weight, double* means, double* matrix) {
        CallOrFail(
            [&] {
              return scatter(data.get(), i, n, static_cast<int32_t>(form), x,
                             weight, means, matrix);
            },
            "the scatter callback of agent ", i);
      };
    });
  });
}

int32_t proxmesh_problem_set_lipschitz(proxmesh_problem* problem, int32_t agent,
                                       double lipschitz) {
  return Guard([&] {
    CheckedWeight("lipschitz", lipschitz);
    Amend(ProblemOf(problem), agent, [lipschitz](Loss& loss) {
      loss.lipschitz = [lipschitz](int32_t) { return lipschitz; };
    });
  });
}

int32_t proxmesh_problem_set_lipschitz_callback(proxmesh_problem* problem,
                                                int32_t agent,
                                                proxmesh_lipschitz_fn lipschitz,
                                                void* user_data,
                                                proxmesh_release_fn release) {
  return Guard([&] {
    const UserData data = Adopt(user_data, release);
    Require(lipschitz != nullptr, "lipschitz is NULL");
    const auto call = [lipschitz, data](int32_t i) {
      double value = NAN;
      CallOrFail([&] { return lipschitz(data.get(), i, &value); },
                 "the Lipschitz callback of agent ", i);
      if (!IsFiniteSize(value)) {
        Fail(Status::kCallback, "the Lipschitz constant of agent ", i, " is ",
             value);
      }
      return value;
    };
    Amend(ProblemOf(problem), agent,
          [&](Loss& loss) { loss.lipschitz = call; });
  });
}

int32_t proxmesh_problem_check_gradient(const proxmesh_problem* problem,
                                        int32_t agent, int64_t n,
                                        const double* x, double tolerance) {
  return Guard([&] {
    const Problem& target = ProblemOf(problem);
    RequireDimension(n, target.dimension);
    NotNull(x, "x");
    Require(tolerance > 0 && tolerance < 1, "tolerance is ", tolerance,
            ", but must be in (0, 1)");
    if (agent != PROXMESH_ALL_AGENTS) {
      return CheckGradient(target, LossOf(target, agent), agent, x, tolerance);
    }
    bool any = false;
    for (int32_t i = 0; i < target.num_agents; ++i) {
      if (!target.losses[i]) continue;
      CheckGradient(target, *target.losses[i], i, x, tolerance);
      any = true;
    }
    if (!any) Fail(Status::kState, "no agent has a loss yet");
  });
}

int32_t proxmesh_problem_evaluate_loss(const proxmesh_problem* problem,
                                       int32_t agent, int64_t n,
                                       const double* x, double* value,
                                       double* gradient) {
  return Guard([&] {
    const Loss& loss = LossOf(ProblemOf(problem), agent);
    RequireDimension(n, ProblemOf(problem).dimension);
    NotNull(x, "x");
    if (value != nullptr && !loss.has_value) {
      Fail(Status::kUnavailable, "the loss of agent ", agent, " has no value");
    }
    if (value == nullptr && gradient == nullptr) return;
    if (!loss.evaluate(agent, x, value, gradient)) {
      Fail(Status::kDomain, "x is outside the domain of agent ", agent,
           "'s loss");
    }
  });
}
