#include "solver/peer/simulator/simulated.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "solver/peer/options.h"
#include "solver/peer/passes/shares.h"
#include "solver/peer/simulator/simulator.h"

namespace proxmesh::internal {
namespace {

// The solver looks at its limits and requests at least this often.
constexpr int32_t kTicksAtOnce = 64;

Settings WithoutLimits(Settings settings) {
  settings.max_iterations = kForever;
  settings.max_seconds = 0;
  return settings;
}

class SimulatedPeers : public Method {
 public:
  SimulatedPeers(const Context& context, std::shared_ptr<Team> team)
      : context_(context),
        team_(std::move(team)),
        options_(context.settings.peers),
        num_agents_(context.agents.size()),
        faults_{options_.fault_seed,
                options_.message_loss,
                options_.message_duplication,
                0,
                options_.message_delay,
                0,
                ParseOutages(options_.faults, num_agents_),
                options_.link_rate} {
    CheckMessageBytes(options_.message_bytes);
  }

  void Start(const Matrix& points) override {
    starts_ = points;
    for (auto& [agent, part] : context_.agents.private_parts()) {
      PutPrivate(agent, part.start.data());
    }
    simulator_.emplace(
        num_agents_, [this](int32_t agent) { return Configure(agent); },
        options_.contacts == "known" ? Simulator::Contacts::kKnown
                                     : Simulator::Contacts::kUnknown,
        faults_);
    before_ = context_.progress.counters;
    ended_ = false;
  }

  Status Iterate() override {
    // Whoever goes on after a verdict has tightened the tolerance.
    if (ended_) Start(context_.progress.solution.replicate(1, num_agents_));
    team_->settings = WithoutLimits(context_.settings);
    Counters& counters = context_.progress.counters;
    const int64_t passes = counters.gradient_evaluations;
    for (int32_t k = 0;
         k < kTicksAtOnce && counters.gradient_evaluations == passes; ++k) {
      if (!context_.FitsRoundLimit(1)) return Status::kRoundLimit;
      simulator_->Tick(
          context_.network.sequence().At(context_.network.clock()));
      ++counters.rounds;
      counters.bytes_sent = before_.bytes_sent + simulator_->bytes_sent();
      counters.loss_seconds = before_.loss_seconds + simulator_->loss_seconds();
      if (const Peer* peer = Review()) return End(*peer);
      if (!simulator_->populated()) {
        Fail(Status::kTimeout, "every agent has crashed for good");
      }
    }
    return Status::kRunning;
  }

  // Every point that a peer holds is measured already.
  bool Measure() override { return false; }

  const double* Estimate(int32_t agent) const override {
    const Peer* peer = simulator_->peer(agent);
    return peer != nullptr ? peer->progress().solution.data()
                           : starts_.col(agent).data();
  }

  void PutPrivate(int32_t agent, double* numbers) const override {
    const Peer* peer = simulator_ ? simulator_->peer(agent) : nullptr;
    if (peer != nullptr) peer->GetPrivate(numbers);
  }

  void Visit(Archive& /*archive*/) override {
    Fail(Status::kMethod, "a simulation of peers has no checkpoints");
  }

 private:
  PeerConfig Configure(int32_t agent) const {
    PeerConfig config;
    config.team = team_;
    config.agent = agent;
    config.loss = context_.agents.shared_loss(agent);
    config.data_id = "unchanged";
    config.start = starts_.col(agent);
    config.private_part = context_.agents.private_part(agent);
    config.message_bytes = options_.message_bytes;
    if (options_.timeout_ticks > 0) {
      config.timeout_seconds = options_.timeout_ticks;
    }
    return config;
  }

  // Follows the peer that is furthest ahead. Returns one whose verdict has
  // reached all its members that are up, or null.
  const Peer* Review() {
    const Peer* finisher = nullptr;
    for (const int32_t agent : simulator_->acted()) {
      const Peer& peer = *simulator_->peer(agent);
      if (before_.gradient_evaluations +
              peer.progress().counters.gradient_evaluations >
          context_.progress.counters.gradient_evaluations) {
        Follow(peer);
      }
      if (peer.outcome() != nullptr && finisher == nullptr &&
          HaveEnded(peer.announcement().members)) {
        finisher = &peer;
      }
    }
    // An answer beats a time-out of those that it left behind.
    for (int32_t agent = 0; finisher != nullptr && agent < num_agents_;
         ++agent) {
      const Peer* peer = simulator_->peer(agent);
      if (peer != nullptr && peer->outcome() != nullptr &&
          Outranks(peer->announcement(), finisher->announcement())) {
        finisher = peer;
      }
    }
    return finisher;
  }

  bool HaveEnded(const AgentSet& members) const {
    for (int32_t agent = 0; agent < num_agents_; ++agent) {
      const Peer* peer = simulator_->peer(agent);
      if (members.Has(agent) && peer != nullptr && peer->outcome() == nullptr) {
        return false;
      }
    }
    return true;
  }

  void Follow(const Peer& peer) {
    if (peer.measured_over() == nullptr) return;
    Progress& progress = context_.progress;
    Counters counters = progress.counters;
    const Counters& theirs = peer.progress().counters;
    // What a crash has undone was work all the same.
    counters.iterations =
        std::max(counters.iterations, before_.iterations + theirs.iterations);
    counters.gradient_evaluations =
        std::max(counters.gradient_evaluations,
                 before_.gradient_evaluations + theirs.gradient_evaluations);
    progress = peer.progress();
    progress.counters = counters;
    progress.measured_iteration = counters.iterations;
  }

  Status End(const Peer& peer) {
    Follow(peer);
    ended_ = true;
    const Outcome& outcome = *peer.outcome();
    if (!outcome.by_minimizer()) {
      Fail(outcome.ending.status, outcome.cause,
           outcome.ending.status == Status::kTimeout
               ? "; a tick counts as a second, up to timeout_ticks"
               : "");
    }
    return outcome.ending.status;
  }

  Context context_;
  std::shared_ptr<Team> team_;
  const Settings::Peers options_;
  int32_t num_agents_;
  Faults faults_;
  Matrix starts_;
  std::optional<Simulator> simulator_;
  Counters before_;  // The solver's, when the simulation began.
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Method> MakeSimulatedPeers(Context& context) {
  const Agents& agents = context.agents;
  auto team = std::make_shared<Team>(
      agents.dimension(), agents.size(), context.regularizer,
      WithoutLimits(context.settings), context.settings.peers.silence_ticks);
  team->manifolds = agents.manifolds();
  for (int32_t i = 0; i < agents.size(); ++i) {
    if (agents.loss(i).sparse && !team->unknowns) team->FindUnknowns();
  }
  context.plan = PlanForPeers(context.offer, *team);
  return std::make_unique<SimulatedPeers>(context, std::move(team));
}

}  // namespace proxmesh::internal
