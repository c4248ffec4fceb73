// The matrix of a line search: where it starts, and how steps correct it.
#ifndef PROXMESH_SOLVER_MODEL_LEARNED_MODEL_H_
#define PROXMESH_SOLVER_MODEL_LEARNED_MODEL_H_

#include <cstdint>
#include <memory>

#include "solver/model/model_step.h"
#include "solver/model/quasi_newton.h"
#include "solver/model/shown_curvature.h"

namespace proxmesh::internal {

class LearnedModel {
 public:
  LearnedModel(int64_t n, Regularizer& regularizer,
               std::unique_ptr<QuasiNewton> bfgs, Deadline deadline);

  // Starts from the point's curvature, a bound, if it has one.
  void Begin(const Point& start);
  // The model's minimizer, after softening what has proved too stiff.
  Forecast Step(const Point& current, Point& trial);
  // The same model's, as exactly as it can be found.
  Forecast ExactStep(const Point& current, Point& trial);
  // That of the model stiffened by 1 / share.
  void ShortStep(double share, const Point& current, Point& trial);
  // From an accepted step, which was the model's own if `whole`.
  void Learn(const Point& from, const Point& to, bool whole);
  // Replaces the matrix by the Hessian at the end of a step of that share.
  void TakeHessian(const Point& point, double length);
  // Starts over from the curvature that the coordinates have shown.
  void Restart();
  bool flat() const { return flat_; }
  void Visit(Archive& archive);

 private:
  // Where the matrix started. Checkpoints store these values.
  enum class Origin { kIdentity, kDiagonal, kMatrix };

  Forecast Take(const Point& current, Point& trial,
                ModelStep::Effort effort = ModelStep::Effort::kRough);
  void GuessScale(const Point& start);
  double FindGains(const Point& current);
  bool Soften(const Forecast& forecast);

  Regularizer& regularizer_;
  std::unique_ptr<QuasiNewton> bfgs_;
  ModelStep model_step_;
  ShownCurvature shown_;
  Origin origin_ = Origin::kIdentity;
  Vector units_;  // The diagonal of the bound, if there was one.
  double ridge_;
  double first_objective_ = 0;
  int64_t updates_ = 0;
  bool flat_ = false;
  Matrix centered_;
  Vector diagonal_;
  Vector least_;
  Vector gains_;
  Vector step_;    // s
  Vector change_;  // y
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MODEL_LEARNED_MODEL_H_
