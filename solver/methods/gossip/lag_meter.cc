#include "solver/methods/gossip/lag_meter.h"

#include <algorithm>

#include "solver/graph/random.h"

namespace proxmesh::internal {
namespace {

// A span this long averages the kicks out, and still follows a network that
// changes its ways.
constexpr double kSpanRounds = 1024;
constexpr double kSpanLags = 64;

}  // namespace

LagMeter::LagMeter(int32_t num_agents)
    : disagreement_(Vector::Zero(num_agents)), kicked_(num_agents) {}

void LagMeter::See(const Round& round) {
  constexpr double kWidth = 3.4641016151377544;  // Of a variance of 1.
  const Eigen::Index m = kicked_.size();
  RandomStream random(0, rounds_++);
  double sum = 0;
  for (Eigen::Index i = 0; i < m; ++i) {
    kicked_[i] = disagreement_[i] + kWidth * random.Uniform();
    sum += kicked_[i];
  }
  kicked_.array() -= sum / static_cast<double>(m);
  disagreement_ = kicked_;
  const Adjacency& in = round.senders;
  for (size_t row = 0; row < round.agents.size(); ++row) {
    double mixed = round.self_weights[row] * kicked_[round.agents[row]];
    for (int32_t k = in.starts[row]; k < in.starts[row + 1]; ++k) {
      mixed += round.weights[k] * kicked_[in.neighbors[k]];
    }
    disagreement_[round.agents[row]] = mixed;
  }
  // Eigen's sums would differ with the width of the vector unit.
  for (const double entry : disagreement_) span_total_ += entry * entry;

  const auto span = static_cast<double>(rounds_ - span_start_);
  if (span < std::min(static_cast<double>(span_start_),
                      std::max(kSpanRounds, kSpanLags * lag_))) {
    return;
  }
  lag_ = span_total_ / (span * static_cast<double>(m));
  span_start_ = rounds_;
  span_total_ = 0;
}

void LagMeter::Visit(Archive& archive) {
  archive.Array("lag.disagreement", disagreement_);
  archive.Integer("lag.rounds", rounds_, int64_t{1} << 60);
  archive.Integer("lag.span_start", span_start_, rounds_);
  archive.Number("lag.span_total", span_total_);
  archive.Number("lag.lag", lag_);
  archive.Check(lag_ >= 0 && lag_ < kInfinity, "lag.lag");
}

}  // namespace proxmesh::internal
