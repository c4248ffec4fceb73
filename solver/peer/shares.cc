#include "solver/peer/shares.h"

#include <algorithm>

#include "solver/minimizer/pass_sums.h"

namespace proxmesh::internal {
namespace {

Share MergeRolls(const Share& lower, const Share& upper) {
  const auto rank = [](const Share& share) {
    return std::pair(!share.numbers.empty(), share.roll->tally.passes);
  };
  const Share& later = rank(lower) < rank(upper) ? upper : lower;
  auto roll = std::make_shared<Roll>(*lower.roll);
  roll->fingerprints.insert(roll->fingerprints.end(),
                            upper.roll->fingerprints.begin(),
                            upper.roll->fingerprints.end());
  roll->offer.Merge(upper.roll->offer);
  roll->tally = later.roll->tally;
  return {lower.hash + upper.hash, later.numbers, std::move(roll)};
}

bool CanServe(const PeerConfig& config, const Announcement& asked) {
  const int64_t n = config.team->dimension;
  const Offer offer = Offer::Of(*config.loss);
  const bool lacks = asked.gather == Gather::kMatrix
                         ? offer.Lacks(Offer::kLacksMatrix)
                         : asked.gather != Gather::kNothing &&
                               offer.Lacks(Offer::kLacksScatter);
  return !lacks && asked.x.size() == n &&
         PassSums(n, asked.gather).size() <= MostNumbersInShare(config);
}

}  // namespace

Share EvaluateShare(const PeerConfig& config, const Announcement& asked) {
  Share share;
  share.hash = config.Fingerprint();
  if ((*asked.roster)[config.agent] != share.hash) return share;
  if (!CanServe(config, asked)) {
    Fail(Status::kMismatch, "agent ", asked.stage.epoch.coordinator,
         " asks for a pass that this agent's loss cannot give");
  }
  const PassSums sums(config.team->dimension, asked.gather);
  share.numbers.resize(sums.room());
  sums.Fill(*config.loss, config.agent, config.weight, asked.x.data(),
            asked.stage.pass == kRollCall + 1 ? Retreat::kImpossible
                                              : Retreat::kPossible,
            share.numbers.data());
  share.numbers.resize(sums.size());
  share.numbers.shrink_to_fit();
  return share;
}

Share AnswerRollCall(const PeerConfig& config, const Vector& latest,
                     Tally tally) {
  const uint64_t fingerprint = config.Fingerprint();
  return {fingerprint,
          {latest.begin(), latest.end()},
          std::make_shared<Roll>(
              Roll{{fingerprint}, Offer::Of(*config.loss), tally})};
}

Share MergeShares(const Team& team, const Announcement& asked,
                  const Share& lower, const Share& upper) {
  if (asked.stage.pass == kRollCall) return MergeRolls(lower, upper);
  Share sum;
  sum.hash = lower.hash + upper.hash;
  if (lower.numbers.empty() || upper.numbers.empty()) return sum;
  sum.numbers = lower.numbers;
  PassSums(team.dimension, asked.gather)
      .Merge(upper.numbers.data(), sum.numbers.data());
  return sum;
}

bool ShareFits(const Team& team, const Announcement& asked,
               const BlockShare& part) {
  const Share& share = *part.share;
  const auto size = static_cast<int64_t>(share.numbers.size());
  if (asked.stage.pass != kRollCall) {
    return size == 0 || size == PassSums(team.dimension, asked.gather).size();
  }
  return (size == 0 || size == team.dimension) && share.roll &&
         static_cast<int32_t>(share.roll->fingerprints.size()) ==
             asked.members.CountIn(part.block);
}

Plan PlanForPeers(const Offer& offer, int64_t n, int32_t num_agents,
                  const Settings& settings) {
  // A peer may hold every other agent's share.
  return Plan::Choose(offer, n, num_agents, (num_agents + 1) / 2, settings);
}

int64_t MostNumbersInShare(const PeerConfig& config) {
  const Team& team = *config.team;
  int64_t most = PassSums(team.dimension, Gather::kNothing).size();
  if (!config.loss) return most;
  // Other agents may make a matrix worth its cost, or lack one kind of it.
  Offer offer = Offer::Of(*config.loss);
  offer.numbers[Offer::kPassCost] = kInfinity;
  for (int k = 0; k < 2; ++k) {
    try {
      const Gather largest =
          PlanForPeers(offer, team.dimension, team.num_agents, team.settings)
              .GatherOf(true);
      most = std::max(most, PassSums(team.dimension, largest).size());
    } catch (const Error&) {
      break;  // The coordinator will refuse this plan too.
    }
    offer.numbers[Offer::kLacksMatrix] = 1;
  }
  return most;
}

int64_t MostNumbersInPoint(const PeerConfig& config) {
  return config.team->dimension;
}

}  // namespace proxmesh::internal
