#include "solver/prox/term.h"

#include "support/error.h"

namespace proxmesh::internal {
namespace {

template <typename... Name>
void RequireWeight(double value, const Name&... name) {
  Require(value >= 0 && value < kUnbounded, name..., " is ", value,
          ", but must be finite and not negative");
}

}  // namespace

double CheckedWeight(const char* name, double value) {
  RequireWeight(value, name);
  return value + 0.0;
}

std::vector<double> CheckedFactors(int64_t size, const double* factors,
                                   const char* name) {
  if (factors == nullptr) return {};
  std::vector<double> copy(size);
  for (int64_t j = 0; j < size; ++j) {
    RequireWeight(factors[j], name, "[", j, "]");
    copy[j] = factors[j] + 0.0;
  }
  return copy;
}

void RequireFiniteEntries(const char* name, int64_t size, const double* x) {
  NotNull(x, name);
  for (int64_t j = 0; j < size; ++j) {
    Require(std::isfinite(x[j]), name, "[", j, "] is ", x[j],
            ", but must be finite");
  }
}

}  // namespace proxmesh::internal
