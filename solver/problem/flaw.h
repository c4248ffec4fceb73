// Why what a loss gave at a trial point is of no use. It travels as one number,
// so that a maximum over the agents picks the first NaN.
#ifndef PROXMESH_SOLVER_PROBLEM_FLAW_H_
#define PROXMESH_SOLVER_PROBLEM_FLAW_H_

#include <cstdint>

#include "support/error.h"
#include "support/limits.h"

namespace proxmesh::internal {

class Flaw {
 public:
  enum Part { kValue, kGradient, kCurvature, kNumParts };

  explicit Flaw(double code = 0) : code_(code) {}
  // The loss is undefined there, or overflows.
  static Flaw Outside() { return Flaw(1); }
  // No flaw in the outputs, but in the model that led there: other bounds hold
  // an agent's own blocks than at its last point.
  static Flaw OtherBounds() { return Flaw(kOtherBounds); }
  static Flaw Nan(int32_t agent, Part part) {
    return Flaw(kFirstNan - kNumParts * agent - part);
  }
  static const char* NameOf(Part part) {
    return part == kValue      ? "value"
           : part == kGradient ? "gradient"
                               : "curvature";
  }

  double code() const { return code_; }
  bool found() const { return code_ >= 1; }
  bool other_bounds() const { return code_ == kOtherBounds; }
  void FailIfNan() const {
    // Checkpoints may hold a count of the agents that were outside.
    if (!(code_ > kMaxAgents && code_ <= kFirstNan)) return;
    const auto rank = static_cast<int32_t>(kFirstNan - code_);
    Fail(Status::kNotFinite, "the ",
         NameOf(static_cast<Part>(rank % kNumParts)), " of agent ",
         rank / kNumParts, "'s loss is NaN");
  }

 private:
  static constexpr double kOtherBounds = 0.5;
  static constexpr int32_t kFirstNan = (kNumParts + 1) * kMaxAgents;

  double code_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROBLEM_FLAW_H_
