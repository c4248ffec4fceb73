#include "solver/problem/gradient_check.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>

#include "solver/problem/own_blocks.h"
#include "support/error.h"

namespace proxmesh::internal {
namespace {

// A loss along one direction from the point.
struct CheckedLine {
  // The value at an offset, which is not finite outside the domain.
  std::function<double(double)> value;
  double size;  // Of the numbers that the direction moves.
};

struct Difference {
  double slope;
  double rounding;
};

// Of fourth order, or one-sided of second order at the edge of the domain. No
// arithmetic touches a value from outside it, since the host may trap that.
std::optional<Difference> DifferenceAlong(const CheckedLine& line,
                                          double step) {
  double lowest = kInfinity;
  double highest = -kInfinity;
  const auto at = [&](double steps) -> std::optional<double> {
    const double value = line.value(steps * step);
    if (!std::isfinite(value)) return {};
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
    return value;
  };
  const auto ahead = at(1), far_ahead = at(2);
  const auto behind = at(-1), far_behind = at(-2);
  double rise = 0;
  if (ahead && far_ahead && behind && far_behind) {
    rise = (8 * (*ahead - *behind) - (*far_ahead - *far_behind)) / 12;
  } else if (const auto here = at(0); here && ahead && far_ahead) {
    rise = (4 * *ahead - *far_ahead - 3 * *here) / 2;
  } else if (here && behind && far_behind) {
    rise = (*far_behind - 4 * *behind + 3 * *here) / 2;
  } else {
    return {};
  }
  // Values are rounded, and so is x inside the loss.
  const double size = std::max(std::abs(lowest), std::abs(highest)) +
                      (highest - lowest) * line.size / step;
  return {
      {rise / step, 16 * std::numeric_limits<double>::epsilon() * size / step}};
}

// `where` names the direction.
template <typename... Where>
void CheckSlope(const CheckedLine& line, double given, double tolerance,
                int32_t agent, const Where&... where) {
  const auto within = [](double a, double b, double allowed) {
    return std::isfinite(a) && std::isfinite(b) && std::abs(a - b) <= allowed;
  };
  // The coordinate's scale is unknown, so steps shrink for as long as the
  // differences keep changing by more than their rounding.
  double previous = kAbsent;
  double step = 1e-3 * std::max(1.0, line.size);
  for (int tries = 0; tries < 10; ++tries, step /= 16) {
    const std::optional<Difference> difference = DifferenceAlong(line, step);
    if (!difference) continue;
    const auto [slope, rounding] = *difference;
    const double allowed = tolerance * std::abs(slope) + rounding;
    if (within(slope, previous, allowed / 2)) break;
    if (within(slope, given, allowed)) return;
    previous = slope;
  }
  Fail(Status::kGradient, "the gradient of agent ", agent, " is ", given,
       " in ", where..., ", but differences give ", previous);
}

void RequireWithinDomain(bool inside, int32_t agent) {
  if (inside) return;
  Fail(Status::kDomain, "x is outside the domain of agent ", agent, "'s loss");
}

void CheckPlainGradient(const Loss& loss, int32_t agent, int64_t n,
                        const double* x, double tolerance) {
  if (!loss.has_value) {
    Fail(Status::kUnavailable, "the loss of agent ", agent,
         " has no value to check its gradient against");
  }
  Vector point = ConstVectorView(x, n);
  Vector gradient = Vector::Constant(n, kAbsent);
  double value = kAbsent;
  RequireWithinDomain(loss.evaluate(agent, x, &value, gradient.data()), agent);
  for (int64_t j = 0; j < n; ++j) {
    const auto along = [&](double offset) {
      point[j] = x[j] + offset;
      value = kAbsent;
      return loss.evaluate(agent, point.data(), &value, nullptr) ? value
                                                                 : kAbsent;
    };
    CheckSlope({along, std::abs(x[j])}, gradient[j], tolerance, agent,
               "coordinate ", j);
    point[j] = x[j];
  }
}

void CheckSparseGradient(const Problem& problem, const SparseCurvature& sparse,
                         int32_t agent, const double* x, double tolerance) {
  const int64_t n = problem.dimension;
  const PrivatePart& part = problem.PrivatePartOf(agent);
  const OwnBlocks own(agent, sparse, n, problem.manifolds, part);
  const Vector start = own.StartFrom(n, x, part.start.data());
  Vector point = start;
  Vector slopes(own.num_slopes);
  Vector entries(own.pattern.NumEntries());
  double value = kAbsent;
  const auto evaluate = [&] {
    value = kAbsent;
    return sparse.evaluate(agent, point.size(), point.data(),
                           {&value, slopes.size(), slopes.setZero().data(),
                            entries.size(), entries.setZero().data()});
  };
  RequireWithinDomain(evaluate(), agent);
  const Vector gradient = slopes;
  for (int32_t k = 0; k < own.pattern.num_blocks(); ++k) {
    const OwnBlocks::Block& block = own.blocks[k];
    const auto from = start.segment(block.start, block.size);
    auto to = point.segment(block.start, block.size);
    const bool curved = block.manifold.size > 0;
    Vector step = Vector::Zero(own.pattern.sizes[k]);
    for (Eigen::Index j = 0; j < step.size(); ++j) {
      const auto along = [&](double offset) {
        step[j] = offset;
        if (!curved) to = from + step;
        const bool moved = !curved || block.manifold.Retract(
                                          from.data(), step.data(), to.data());
        return moved && evaluate() ? value : kAbsent;
      };
      CheckSlope(
          {along, curved ? from.cwiseAbs().maxCoeff() : std::abs(from[j])},
          gradient[own.pattern.starts[k] + j], tolerance, agent,
          curved ? "tangent coordinate " : "coordinate ", j, " of its block ",
          k, ", which starts at index ", block.index);
      step[j] = 0;
    }
    to = from;
  }
}

}  // namespace

void CheckGradient(const Problem& problem, const Loss& loss, int32_t agent,
                   const double* x, double tolerance) {
  if (!loss.sparse_only) {
    CheckPlainGradient(loss, agent, problem.dimension, x, tolerance);
  }
  if (loss.sparse) {
    CheckSparseGradient(problem, *loss.sparse, agent, x, tolerance);
  }
}

}  // namespace proxmesh::internal
