// A failure on one process ends every process, and says whose it is.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/transport/solve.h"

namespace proxmesh::test {
namespace {

void ExpectEnd(const Solve& solve, int32_t status,
               const std::vector<const char*>& words) {
  EXPECT_EQ(solve.Run(), status);
  const std::string message = proxmesh_last_error();
  for (const char* word : words) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, word, message);
  }
}

// They are those that one process has after as many iterations.
void ExpectLastGoodEstimates(const Scenario& scenario, const Solve& solve) {
  Solve alone(scenario);
  alone.Steps(static_cast<int>(solve.Int("iterations")));
  for (const auto& local : solve.iterates) {
    EXPECT_EQ(solve.Estimate(local.first), alone.Estimate(local.first));
  }
}

// `spoil` takes over agent 7's loss after two iterations.
void ExpectLossFailure(int32_t status, const char* word,
                       int32_t (*spoil)(double* gradient)) {
  for (const Scenario& method : AllMethods()) {
    const Scenario scenario = method.With("step", "0.05");
    for (const int32_t count : {2, 3, 10}) {
      OnProcesses(count, [&](const Process& process) {
        SCOPED_TRACE(testing::Message() << scenario << " on " << count);
        Solve solve(scenario, process);
        solve.tamper = [&](int32_t agent, double* gradient) {
          const bool due = agent == 7 && solve.Int("iterations") >= 2;
          return due ? spoil(gradient) : PROXMESH_CALLBACK_OK;
        };
        ExpectEnd(solve, status, {"agent 7", "iteration", word});
        ExpectLastGoodEstimates(scenario, solve);
        ExpectEnd(solve, PROXMESH_ERROR_STATE, {"create a new solver"});
      });
    }
  }
}

// No link carries the request, so the processes must ask each other.
TEST(Failure, OfAnAgentToStayDoesNotDeafenTheOthers) {
  for (const char* method : {"newton", "next"}) {
    OnProcesses(3, [&](const Process& process) {
      Solve solve(Scenario{"deserted"}.With("method", method), process);
      if (process.index == 2) proxmesh_solver_request_stop(solve.solver());
      ExpectEnd(solve, PROXMESH_STOPPED, {"process 2"});
      EXPECT_LT(solve.Int("rounds") + solve.Int("monitor_rounds"), 500);
    });
  }
}

TEST(Failure, OfALoss) {
  ExpectLossFailure(PROXMESH_ERROR_CALLBACK, "sensor lost", [](double*) {
    proxmesh_set_last_error("sensor lost");
    return PROXMESH_CALLBACK_FATAL;
  });
}

TEST(Failure, ByANaN) {
  ExpectLossFailure(PROXMESH_ERROR_NOT_FINITE, "", [](double* gradient) {
    gradient[2] = NAN;
    return PROXMESH_CALLBACK_OK;
  });
}

TEST(Failure, OfAStartOutsideTheDomain) {
  for (const Scenario& scenario : AllMethods()) {
    OnProcesses(3, [&](const Process& process) {
      Solve solve(scenario, process);
      solve.tamper = [](int32_t agent, double* /*gradient*/) {
        return agent == 4 ? PROXMESH_CALLBACK_OUTSIDE_DOMAIN : 0;
      };
      ExpectEnd(solve, PROXMESH_ERROR_DOMAIN, {"agent 4"});
    });
  }
}

TEST(Failure, OfTheIterationCallback) {
  OnProcesses(3, [](const Process& process) {
    Solve solve({}, process);
    solve.watch = [&](int64_t /*iteration*/) {
      return process.index == 1 ? 9 : 0;
    };
    ExpectEnd(solve, PROXMESH_ERROR_CALLBACK, {"iteration callback"});
  });
}

TEST(Failure, ToJoin) {
  for (const int32_t culprit : {0, 2}) {
    OnProcesses(3, [&](const Process& process) {
      const Solve solve({}, process);
      if (process.index == culprit) {
        EXPECT_EQ(proxmesh_solver_abort(solve.solver(), "cannot read rows.csv"),
                  PROXMESH_OK);
        return;
      }
      ExpectEnd(solve, PROXMESH_ERROR_ABORTED,
                {culprit == 0 ? "agents 0 to 2" : "agents 6 to 9", "rows.csv"});
    });
  }
}

TEST(Failure, ToWriteACheckpoint) {
  OnProcesses(2, [](const Process& process) {
    const Solve solve(
        Scenario().With("checkpoint", process.index == 1 ? "none/c" : "c"),
        process);
    ExpectEnd(solve, PROXMESH_ERROR_IO, {"none/c.1"});
  });
}

// On a path, process 0 hears only from process 1, which is not at fault.
TEST(Failure, BySilenceNamesTheSilentProcess) {
  const Scenario scenario = {"path",
                             {{"method", "next"}, {"timeout_seconds", "2"}}};
  OnProcesses(3, [&](const Process& process) {
    const Solve solve(scenario, process);
    EXPECT_EQ(solve.Steps(3), PROXMESH_RUNNING);
    if (process.index == 2) return;
    ExpectEnd(solve, PROXMESH_ERROR_TIMEOUT, {"process 2 (agents 6 to 9)"});
    ExpectLastGoodEstimates(scenario, solve);
  });
}

TEST(Mismatch, IsNamed) {
  std::vector<std::pair<const char*, Scenario>> cases(7);
  cases[0].first = "dimension";
  cases[0].second.dimension = 5;
  cases[1].first = "agent count";
  cases[1].second.num_agents = 9;
  cases[2] = {"graph", {"ring"}};
  cases[3].first = "regularizer";
  cases[3].second.l1_weight = 0.31;
  cases[4] = {"option tolerance", Scenario().With("tolerance", "1e-7")};
  cases[5] = {"option method", Scenario().With("method", "next")};
  cases[6].first = "placement";
  cases[6].second.agent_process = {0, 0, 0, 0, 1, 1, 2, 2, 2, 2};
  for (const auto& odd : cases) {
    for (const int32_t culprit : {0, 2}) {
      OnProcesses(3, [&](const Process& process) {
        const Solve solve(process.index == culprit ? odd.second : Scenario(),
                          process);
        ExpectEnd(solve, PROXMESH_ERROR_MISMATCH, {odd.first});
      });
    }
  }
}

TEST(Mismatch, IsFoundAfterAChangeBetweenRuns) {
  OnProcesses(2, [](const Process& process) {
    const Solve solve({}, process);
    EXPECT_EQ(solve.Run(), PROXMESH_OK);
    if (process.index == 1) solve.Set("tolerance", "1e-8");
    ExpectEnd(solve, PROXMESH_ERROR_MISMATCH, {"tolerance", "1e-08"});
  });
}

TEST(Mismatch, DoesNotConcernLocalOptions) {
  OnProcesses(2, [](const Process& process) {
    const std::string own = std::to_string(60 + process.index);
    const Solve solve(Scenario().With("timeout_seconds", own), process);
    EXPECT_EQ(solve.Run(), PROXMESH_OK);
  });
}

}  // namespace
}  // namespace proxmesh::test
