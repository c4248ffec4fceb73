#include "solver/graph/connectivity.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <utility>

#include "solver/graph/news_sweep.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

// Budgets of a few seconds, in sources times visits to a link or a round.
constexpr double kMostSweepWork = 1e10;
constexpr int64_t kMostSearchWork = 250'000'000;

struct Delay {
  int64_t rounds = 0;
  int32_t agent = 0;
};

// An event is an agent in a round of the period in which it has links. The age
// of the freshest news from a source, after each event, is a shortest path. So
// one search serves every starting round, however long the delays are.
class EventGraph {
 public:
  // Reversed, time and links run backward: news flows toward the source.
  EventGraph(int32_t num_agents, const Period& rounds, bool reversed)
      : first_(num_agents, -1) {
    const auto period = static_cast<int32_t>(rounds.size());
    std::vector<int32_t> latest(num_agents);
    for (int32_t t = 0; t < period; ++t) {
      const Round& round = *rounds[reversed ? period - 1 - t : t];
      const Adjacency& side = reversed ? round.senders : round.outgoing();
      AddEvents(t, round, side, latest);
    }
    for (int32_t agent = 0; agent < num_agents; ++agent) {
      events_[latest[agent]].next = first_[agent];
    }
    for (Event& event : events_) {
      event.wait =
          (events_[event.next].time - event.time - 1 + period) % period;
    }
  }

  // The agent that can go longest without news from the source.
  Delay LongestDelay(int32_t source) {
    ages_.assign(events_.size(), std::numeric_limits<int64_t>::max());
    int32_t start = first_[source];
    do {
      ages_[start] = 0;
      Spread(start, 1);
      start = events_[start].next;
    } while (start != first_[source]);
    Delay longest;
    while (!queue_.empty()) {
      const auto [age, index] = queue_.top();
      queue_.pop();
      if (age > ages_[index]) continue;
      const Event& event = events_[index];
      const int64_t oldest = age + event.wait;
      if (oldest > longest.rounds) longest = {oldest, event.agent};
      Spread(event.next, oldest + 1);
    }
    return longest;
  }

 private:
  struct Event {
    int32_t agent;
    int32_t time;
    int32_t next = 0;  // The agent's next event.
    int32_t wait = 0;  // The idle rounds before that.
  };
  using AgedEvent = std::pair<int64_t, int32_t>;

  void AddEvents(int32_t time, const Round& round, const Adjacency& side,
                 std::vector<int32_t>& latest) {
    const int32_t offset = hearers_.starts.back();
    for (size_t row = 0; row < round.agents.size(); ++row) {
      const int32_t agent = round.agents[row];
      const auto index = static_cast<int32_t>(events_.size());
      events_.push_back({agent, time});
      (first_[agent] < 0 ? first_[agent] : events_[latest[agent]].next) = index;
      latest[agent] = index;
      hearers_.starts.push_back(offset + side.starts[row + 1]);
    }
    for (const int32_t agent : side.neighbors) {
      hearers_.neighbors.push_back(latest[agent]);
    }
  }

  // The event's agent and those that hear it end its round with this age.
  void Spread(int32_t index, int64_t age) {
    Reach(index, age);
    for (int32_t k = hearers_.starts[index]; k < hearers_.starts[index + 1];
         ++k) {
      Reach(hearers_.neighbors[k], age);
    }
  }

  void Reach(int32_t index, int64_t age) {
    if (age >= ages_[index]) return;
    ages_[index] = age;
    queue_.emplace(age, index);
  }

  std::vector<Event> events_;
  std::vector<int32_t> first_;  // By agent.
  Adjacency hearers_;           // Events, by event.
  std::vector<int64_t> ages_;
  std::priority_queue<AgedEvent, std::vector<AgedEvent>, std::greater<>> queue_;
};

}  // namespace

int64_t ConnectivityBySearch(int32_t num_agents, const Period& rounds) {
  EventGraph events(num_agents, rounds, false);
  int64_t longest = 0;
  for (int32_t source = 0; source < num_agents; ++source) {
    longest = std::max(longest, events.LongestDelay(source).rounds);
  }
  return longest;
}

int64_t Connectivity(int32_t num_agents, const Period& rounds) {
  if (num_agents == 1) return 1;
  int64_t bound = 0;  // By way of agent 0.
  for (const bool reversed : {false, true}) {
    bound += EventGraph(num_agents, rounds, reversed).LongestDelay(0).rounds;
  }
  int64_t num_links = 0;
  for (const auto& round : rounds) num_links += round->num_links();
  const auto period = static_cast<double>(rounds.size());
  const double sweep_work = num_agents *
                            (static_cast<double>(num_links) + period) *
                            (1 + static_cast<double>(bound) / period);
  if (sweep_work <= kMostSweepWork) {
    return ConnectivityBySweep(num_agents, rounds, static_cast<int32_t>(bound));
  }
  return num_agents * num_links <= kMostSearchWork
             ? ConnectivityBySearch(num_agents, rounds)
             : bound;
}

void RequirePlausibleConnectivity(int32_t num_agents, const Period& rounds,
                                  int64_t declared, const GraphSource& source) {
  for (const bool reversed : {false, true}) {
    const Delay delay =
        EventGraph(num_agents, rounds, reversed).LongestDelay(0);
    if (delay.rounds <= declared) continue;
    Fail(Status::kGraph, "the declared connectivity is ", declared,
         " rounds, but news from agent ",
         source.NameOf(reversed ? delay.agent : 0), " can take ", delay.rounds,
         " to reach agent ", source.NameOf(reversed ? 0 : delay.agent));
  }
}

}  // namespace proxmesh::internal
