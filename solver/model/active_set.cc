// Newton's subproblem for a separable h. A scaled prox-gradient step picks the
// coordinates that are free of kinks and bounds, and on those q is a quadratic
// that one linear solve minimizes.
#include <algorithm>
#include <cmath>

#include "solver/model/subproblem.h"

namespace proxmesh::internal {
namespace {

// Each coordinate meets a wall or leaves one about once, unless rounding makes
// them cycle.
constexpr int64_t kSolvesForEach = 10;

class ActiveSet : public Subproblem {
 public:
  explicit ActiveSet(SeparableForm form)
      : h_(std::move(form)),
        n_(static_cast<int64_t>(h_.l1.size())),
        z_(n_),
        slope_(n_),
        diagonal_(n_),
        candidate_(n_),
        move_(n_),
        product_(n_),
        shift_(n_),
        direction_(n_) {
    free_.reserve(n_);
  }

  Solved Minimize(const Task& task, Vector& z) override {
    matrix_ = &task.matrix;
    matrix_->Diagonal(diagonal_);
    z_ = task.x;
    slope_ = task.gradient;
    gain_ = 0;
    // With limited memory, a solve costs much and the next gains little.
    const bool once = task.rough && !matrix_->exact();
    solves_left_ = once ? 1 : kSolvesForEach * (n_ + 1);
    Face face = Face::kMinimized;
    for (bool first = true; face == Face::kMinimized; first = false) {
      const double gain_before = gain_;
      if (!first && !AnyWantsFreedom()) break;
      if (!first) task.deadline.Check();
      ProxGradientStep();
      face = MinimizeOnFace(task.deadline);
      if (gain_ - gain_before <= kEpsilon * gain_) break;
    }
    z = z_;
    if (face == Face::kMinimized) return Solved::kExactly;
    return once && face == Face::kOutOfSolves ? Solved::kRoughly : Solved::kNot;
  }

  void Gains(const Vector& least, const Vector& x, const Vector& gradient,
             Vector& gains) override {
    for (int64_t j = 0; j < n_; ++j) {
      const double step = 1 / least[j];
      const double z = Prox(j, step, x[j] - step * gradient[j]);
      const double move = z - x[j];
      // Away from a kink, the slopes cancel before they meet a long move.
      const double penalty =
          z * x[j] >= 0 ? std::copysign(h_.l1[j], z + x[j])
                        : h_.l1[j] * (std::abs(z) - std::abs(x[j])) / move;
      gains[j] = -move * ((gradient[j] + penalty) + h_.l2[j] * (z + x[j]) +
                          least[j] * move / 2);
    }
  }

 private:
  enum class Face { kMinimized, kOutOfSolves, kSingular };

  double Prox(int64_t j, double step, double v) const {
    const double shrunk = std::max(std::abs(v) - step * h_.l1[j], 0.0) /
                          (1 + 2 * step * h_.l2[j]);
    return std::clamp(v < 0 ? 0.0 - shrunk : shrunk, h_.lower[j], h_.upper[j]);
  }

  double ScaledStep(int64_t j, double length) const {
    const double step = length / diagonal_[j];
    return Prox(j, step, z_[j] - step * slope_[j]);
  }

  bool IsFree(int64_t j) const {
    return z_[j] > h_.lower[j] && z_[j] < h_.upper[j] &&
           (z_[j] != 0 || h_.l1[j] == 0);
  }

  // Where a free coordinate stops on its way in that direction.
  double Wall(int64_t j, double direction) const {
    const double bound = direction > 0 ? h_.upper[j] : h_.lower[j];
    if (h_.l1[j] == 0 || (z_[j] > 0) == (direction > 0)) return bound;
    return direction > 0 ? std::min(bound, 0.0) : std::max(bound, 0.0);
  }

  bool AnyWantsFreedom() const {
    for (int64_t j = 0; j < n_; ++j) {
      if (!IsFree(j) && ScaledStep(j, 1) != z_[j]) return true;
    }
    return false;
  }

  // q(z) - q(candidate), summed so that nothing large cancels.
  double Gain() {
    move_ = candidate_ - z_;
    // An exact matrix's product costs no more than the curvature, and serves
    // the move.
    if (matrix_->exact()) matrix_->Multiply(move_, product_);
    double change =
        (matrix_->exact() ? move_.dot(product_) : matrix_->Curvature(move_)) /
        2;
    for (int64_t j = 0; j < n_; ++j) {
      if (move_[j] == 0) continue;
      change += move_[j] * (slope_[j] + h_.l2[j] * (candidate_[j] + z_[j])) +
                h_.l1[j] * (std::abs(candidate_[j]) - std::abs(z_[j]));
    }
    return -change;
  }

  bool MoveIfBetter() {
    const double gain = Gain();
    if (!(gain > 0)) return false;
    gain_ += gain;
    z_.swap(candidate_);
    if (!matrix_->exact()) matrix_->Multiply(move_, product_);
    slope_ += product_;
    return true;
  }

  void ProxGradientStep() {
    for (double length = 1; length > kEpsilon; length /= 2) {
      for (int64_t j = 0; j < n_; ++j) candidate_[j] = ScaledStep(j, length);
      if (candidate_ == z_ || MoveIfBetter()) return;
    }
  }

  Face MinimizeOnFace(const Deadline& deadline) {
    while (solves_left_-- > 0) {
      free_.clear();
      for (int64_t j = 0; j < n_; ++j) {
        if (!IsFree(j)) continue;
        const auto k = static_cast<int64_t>(free_.size());
        shift_[k] = 2 * h_.l2[j];
        direction_[k] =
            -(slope_[j] + std::copysign(h_.l1[j], z_[j]) + shift_[k] * z_[j]);
        free_.push_back(j);
      }
      if (free_.empty()) return Face::kMinimized;
      if (!matrix_->SolveOn(free_, shift_, direction_)) return Face::kSingular;
      if (FollowDirection()) return Face::kMinimized;
      deadline.Check();
    }
    return Face::kOutOfSolves;
  }

  // Returns whether no wall was in the way.
  bool FollowDirection() {
    double first_wall = kInfinity;
    for (size_t k = 0; k < free_.size(); ++k) {
      first_wall = std::min(first_wall, DistanceToWall(k));
    }
    // Sliding along walls can settle many coordinates at once.
    for (double length = 1; length >= std::max(first_wall, kEpsilon);
         length /= 2) {
      Slide(length);
      if (MoveIfBetter()) return false;
    }
    Slide(std::min(first_wall, 1.0));
    if (MoveIfBetter() || first_wall > 1) return first_wall > 1;
    // The wall is within rounding of z.
    for (size_t k = 0; k < free_.size(); ++k) {
      if (DistanceToWall(k) <= first_wall) z_[free_[k]] = candidate_[free_[k]];
    }
    return false;
  }

  double DistanceToWall(size_t k) const {
    const double direction = direction_[static_cast<int64_t>(k)];
    if (direction == 0) return kInfinity;
    return (Wall(free_[k], direction) - z_[free_[k]]) / direction;
  }

  void Slide(double length) {
    candidate_ = z_;
    for (size_t k = 0; k < free_.size(); ++k) {
      const int64_t j = free_[k];
      const double direction = direction_[static_cast<int64_t>(k)];
      const double wall = Wall(j, direction);
      const double moved = z_[j] + length * direction;
      const bool arrives =
          DistanceToWall(k) <= length || (moved > wall) == (direction > 0);
      if (direction != 0) candidate_[j] = arrives ? wall : moved;
    }
  }

  SeparableForm h_;
  int64_t n_;
  Quadratic* matrix_ = nullptr;
  Vector z_;
  Vector slope_;  // g + B(z - x)
  Vector diagonal_;
  Vector candidate_;
  Vector move_;
  Vector product_;   // B move
  double gain_ = 0;  // q(x) - q(z)
  int64_t solves_left_ = 0;
  // These three run over the free coordinates.
  std::vector<int64_t> free_;
  Vector shift_;
  Vector direction_;
};

}  // namespace

std::unique_ptr<Subproblem> MakeActiveSet(SeparableForm form) {
  return std::make_unique<ActiveSet>(std::move(form));
}

}  // namespace proxmesh::internal
