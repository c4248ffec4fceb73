#include "solver/driver/checkpoint/probe.h"

#include <cmath>

namespace proxmesh::internal {
namespace {

constexpr int kDigestSize = 3;

// Numbers in (-1, 1) that follow no pattern which data would have.
Vector Scattered(int64_t n) {
  return Vector::NullaryExpr(n, [](Eigen::Index j) {
    return static_cast<double>((j + 1) * 40503 % 65537) / 32768.5 - 1;
  });
}

}  // namespace

Matrix Probe::Digest(const Context& context) const {
  const Vector weights = Scattered(point_.size());
  Matrix digest(kDigestSize, context.agents.size() + 1);
  Vector output(point_.size());
  for (int32_t i = 0; i <= context.agents.size(); ++i) {
    double value = 0;
    if (i < context.agents.size() &&
        context.plan.model == Plan::Model::kSparse) {
      output.setZero();  // Such an agent checks its own state.
    } else if (i < context.agents.size()) {
      try {
        context.agents.Evaluate(i, point_.data(), Retreat::kPossible,
                                context.has_values() ? &value : nullptr,
                                output.data());
      } catch (const Error& error) {
        // The method need never come to this point.
        if (error.status() != Status::kNotFinite) throw;
        value = 0;
        output.setZero();
      }
    } else {
      const Vector input = point_ + 10 * weights;
      context.regularizer.Prox(1, input.data(), output.data());
    }
    digest.col(i) << value, output.dot(weights), output.cwiseAbs().sum();
  }
  return digest;
}

void Probe::Visit(Archive& archive, const Engine& engine) {
  const Context& context = engine.context();
  const int64_t n = context.agents.dimension();
  if (archive.loading()) {
    point_.resize(n);
    digest_.resize(kDigestSize, context.agents.size() + 1);
  } else if (at_start_ || digest_.size() == 0) {
    // A start such as zero hides too much, so a later estimate replaces it.
    at_start_ = context.progress.counters.iterations == 0;
    digest_.resize(0, 0);
    point_.resize(n);
    context.regularizer.Prox(kProjectionStep, engine.method().Estimate(0),
                             point_.data());
    digest_ = Digest(context);
  }
  archive.Integer("probe.at_start", at_start_);
  archive.Array("probe.point", point_);
  archive.Array("probe.digest", digest_);
  if (!archive.loading()) return;

  archive.Check(point_.allFinite(), "probe.point");
  const Matrix now = Digest(context);
  for (int32_t i = 0; i <= context.agents.size(); ++i) {
    // Another CPU may round differently.
    if ((now.col(i) - digest_.col(i)).norm() <= 1e-10 * now.col(i).norm()) {
      continue;
    }
    Fail(Status::kCheckpoint, "it is from another problem: ",
         i < context.agents.size()
             ? Concat("the loss or data of agent ", context.agents.id(i))
             : "the prox",
         " differs");
  }
}

}  // namespace proxmesh::internal
