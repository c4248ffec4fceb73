// Which curvature the minimizer works with, and so what each pass gathers.
#ifndef PROXMESH_SOLVER_MINIMIZER_PLAN_H_
#define PROXMESH_SOLVER_MINIMIZER_PLAN_H_

#include <array>
#include <cstdint>

#include "solver/base/archive.h"
#include "solver/base/options.h"
#include "solver/problem/problem.h"

namespace proxmesh::internal {

// What a pass gathers beside the value and gradient.
enum class Gather : int32_t {
  kNothing,
  kDiagonal,  // These three are the forms of a scatter.
  kBound,
  kHessian,
  kMatrix,  // From the curvature callback.
  // From sparse curvature, less what agents eliminate: summed, or listed.
  kReducedDense,
  kReducedSparse,
  kLast = kReducedSparse
};

// What a loss can give, and at what cost. That of several losses is the largest
// of each number.
struct Offer {
  enum Field {
    kLacksValue,
    kLacksMatrix,
    kLacksScatter,
    kPassCost,
    kMatrixCost,
    kLacksSparse,
    kNeedsSparse,  // For a manifold or private unknowns, which no loss knows
                   // of.
    kSize
  };

  static Offer Of(const Loss& loss);
  void Merge(const Offer& other);
  bool Lacks(Field field) const { return numbers[field] > 0; }

  std::array<double, kSize> numbers = {};
};

// Up to this many unknowns, sparse curvature is summed as a dense matrix.
constexpr int64_t kMostDenseUnknowns = 500;

struct Plan {
  // Checkpoints store these values.
  enum class Model : int32_t {
    kLearned,      // BFGS from a multiple of the identity.
    kDiagonal,     // BFGS from the diagonal of a bound on the curvature.
    kFirstPass,    // BFGS from the whole bound.
    kEveryPass,    // The Hessian.
    kGaussNewton,  // Levenberg-Marquardt on the curvature callbacks' matrix.
    kSparse,       // The same on sparse curvature, in the Unknowns.
    kSparseOnAll,  // The same in all of x, for a checkpoint of format 1.
    kLast = kSparseOnAll
  };

  // `copies` is the most sums of a pass that one machine may have to hold.
  static Plan Choose(const Offer& offer, int64_t n, int32_t num_agents,
                     int64_t copies, const Settings& settings);

  bool from_sparse() const { return model >= Model::kSparse; }
  bool damped() const { return model >= Model::kGaussNewton; }
  // For kSparse, once the unknowns are known. Checkpoints rely on the rule.
  void ChooseStorage(int64_t unknowns, int64_t copies);

  Gather GatherOf(bool first_pass) const;
  // As in the result curvature_model.
  const char* Name() const;
  // A loaded plan must be one that the losses can serve.
  void Visit(Archive& archive, const Offer& offer = {});
  bool operator==(const Plan& other) const {
    return model == other.model && dense == other.dense;
  }

  Model model = Model::kLearned;
  bool dense = true;  // Or of limited memory, or sparse.
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_MINIMIZER_PLAN_H_
