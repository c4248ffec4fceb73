// Random teams under random faults. PROXMESH_SCHEDULES sets how many, and
// PROXMESH_FIRST_SCHEDULE the first seed.
#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>

#include "tests/solver/peer/scenario.h"

namespace proxmesh::internal {
namespace {

// Outages begin before this tick, and last no longer than this.
constexpr int32_t kFaultyTicks = 150;

int64_t FromEnvironment(const char* name, int64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoll(text) : otherwise;
}

Graph DrawGraph(RandomStream& random, int32_t m) {
  const char* names[] = {"ring",           "path",        "star",
                         "complete",       "exponential", "random_matchings",
                         "random_periodic"};
  const int32_t kind = random.Below(9);
  if (kind < 7) return NamedGraph(names[kind], m, random.Below(1000));
  if (kind == 7) {
    return Graph::LinkFailures(NamedGraph("ring", m, 0), 0.3,
                               random.Below(1000));
  }
  // A ring that works one way.
  Graph cycle(m, true);
  LinkList list;
  for (int32_t i = 0; i < m; ++i) list.links.push_back({i, (i + 1) % m});
  cycle.AddRound(list);
  return cycle;
}

std::string DrawOutage(RandomStream& random, int32_t m, bool may_crash) {
  const int32_t a = random.Below(m);
  const int32_t b = random.Below(m);
  const std::string range = Concat(std::min(a, b), "-", std::max(a, b));
  const std::string kinds[] = {Concat("partition ", range),
                               Concat("cut ", a, " ", b),
                               Concat("cut ", range, " ", random.Below(m)),
                               Concat("crash ", a),
                               Concat("crash ", range),
                               "crash 0"};
  const std::string& kind = kinds[random.Below(may_crash ? 6 : 3)];
  const int32_t begin = random.Below(4) == 0 ? 0 : random.Below(kFaultyTicks);
  return Concat(kind, " from ", begin, " to ",
                begin + 1 + random.Below(kFaultyTicks), ";");
}

// Returns a promise that was broken, or "". Counts what happened.
std::string RunSchedule(int64_t seed, std::map<std::string, int64_t>& seen) {
  RandomStream random(seed, 0);
  const auto one_in = [&](int32_t n) { return random.Below(n) == 0; };
  const int32_t m = 2 + random.Below(6);
  const bool may_crash = !one_in(4);
  Scenario::Plan plan;
  plan.data_seed = plan.faults.seed = seed;
  if (one_in(2)) plan.faults.loss = 0.4 * random.Uniform();
  if (one_in(2)) plan.faults.duplication = 0.3 * random.Uniform();
  if (one_in(2)) plan.faults.delay = random.Below(6);
  if (one_in(8)) plan.faults.damage = 0.05;
  if (one_in(2)) plan.contacts = Simulator::Contacts::kUnknown;
  if (one_in(2)) plan.silence = 30 + random.Below(50);
  plan.with_scatter = one_in(2);
  plan.with_data_ids = !one_in(3);
  plan.timeout = 700;
  plan.linger = 500;
  if (one_in(2)) plan.fickle = {0, random.Below(m)};
  std::string script;
  for (int32_t k = random.Below(5); k > 0; --k) {
    script += DrawOutage(random, m, may_crash);
  }
  plan.faults.outages = ParseOutages(script, m);
  Scenario scenario(DrawGraph(random, m), plan);

  // Whoever coordinates crashes once it has announced this pass, or a verdict.
  int64_t fatal_pass = may_crash && one_in(2) ? random.Below(12) : -1;
  const int64_t stop_tick = one_in(10) ? random.Below(kFaultyTicks) : -1;
  bool stopped = false;
  while (!scenario.Over() && (fatal_pass >= 0 || stop_tick >= 0) &&
         scenario.simulator().now() < 10 * kFaultyTicks) {
    scenario.Tick();
    for (const int32_t agent : scenario.simulator().acted()) {
      Peer& peer = scenario.peer(agent);
      if (fatal_pass >= 0 && peer.stage().epoch.coordinator == agent &&
          (peer.stage().pass >= fatal_pass || peer.stage().ended)) {
        ++seen[peer.stage().ended               ? "crash at a verdict"
               : peer.stage().pass == kRollCall ? "crash in a roll call"
                                                : "crash in a pass"];
        scenario.Crash(agent, 1 + random.Below(kFaultyTicks));
        fatal_pass = -1;
      }
      if (scenario.simulator().now() == stop_tick && !stopped) {
        peer.Interrupt(Status::kStopped, "on request");
        stopped = true;
      }
    }
  }
  if (std::string broken = scenario.Finish(); !broken.empty()) return broken;

  for (int32_t agent = 0; agent < m; ++agent) {
    ++seen[StatusName(scenario.status(agent))];
    if (scenario.peer(agent).stage().epoch.coordinator != 0 &&
        scenario.peer(agent).outcome()->by_minimizer()) {
      ++seen["answer of an elected coordinator"];
    }
  }
  // A time-out is no way to end, but for a peer whose team has finished.
  const int32_t ended = scenario.Count(Status::kOk) +
                        scenario.Count(Status::kPrecisionLimit) +
                        scenario.Count(Status::kPartial) +
                        (stopped ? scenario.Count(Status::kStopped) : 0);
  if (ended == 0) return "nobody has an answer";
  if (ended + scenario.Count(Status::kTimeout) < m) return "a peer failed";
  if (ended < m && !may_crash && plan.silence == 0) return "a peer is left out";
  return "";
}

TEST(Schedules, HoldThePromises) {
  const int64_t first = FromEnvironment("PROXMESH_FIRST_SCHEDULE", 0);
  const int64_t count = FromEnvironment("PROXMESH_SCHEDULES", 1000);
  std::map<std::string, int64_t> seen;
  for (int64_t seed = first; seed < first + count; ++seed) {
    EXPECT_EQ(RunSchedule(seed, seen), "") << "schedule " << seed;
  }
  for (const auto& [event, times] : seen) {
    std::cout << event << ": " << times << "\n";
  }
  if (count < 1000) return;
  for (const char* event :
       {"ok", "partial", "stopped", "crash in a roll call", "crash in a pass",
        "crash at a verdict", "answer of an elected coordinator"}) {
    EXPECT_GT(seen[event], 10) << event;
  }
}

TEST(Schedules, TheCoordinatorMayCrashInAnyTick) {
  const Graph ring = NamedGraph("ring", 5, 0);
  Scenario undisturbed(ring, {});
  ASSERT_EQ(undisturbed.Finish(), "");
  for (int64_t tick = 1; tick < undisturbed.simulator().now(); ++tick) {
    for (const int64_t ticks_down : {1, 20}) {
      Scenario scenario(ring, {});
      while (scenario.simulator().now() < tick) scenario.Tick();
      scenario.Crash(0, ticks_down);
      EXPECT_EQ(scenario.Finish(), "") << tick;
      // Once the others know that it had the verdict, they leave.
      EXPECT_GE(scenario.Count(Status::kOk), 4) << tick;
      if (tick < undisturbed.simulator().now() - 6) {
        EXPECT_EQ(scenario.Count(Status::kOk), 5) << tick;
      }
    }
  }
}

// A host that keeps its data id for other data defeats the fingerprints.
TEST(Schedules, TheChecksNoticeMixedSums) {
  Scenario::Plan plan;
  plan.fickle = {2};
  plan.faults.outages = ParseOutages("crash 2 from 12 to 14", 4);
  const Graph ring = NamedGraph("ring", 4, 0);
  EXPECT_EQ(Scenario(ring, plan).Finish(), "");
  plan.adjust = [](PeerConfig& config) { config.data_id = "the same"; };
  EXPECT_EQ(Scenario(ring, plan).Finish(),
            "an objective is not that of the members named");
}

}  // namespace
}  // namespace proxmesh::internal
