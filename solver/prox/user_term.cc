// A term that the user gives by its prox, and perhaps its value.
#include <utility>

#include "solver/prox/operators.h"
#include "solver/prox/split_term.h"

namespace proxmesh::internal {
namespace {

class UserTerm final : public Copyable<UserTerm, SplitTerm> {
 public:
  UserTerm(int64_t size, ProxFunction prox, ValueFunction value)
      : Copyable("prox", size),
        prox_(std::move(prox)),
        value_(std::move(value)) {}

  std::string Parameters() const override {
    return has_value() ? "with value" : "without value";
  }

  bool has_value() const override { return value_ != nullptr; }
  double Value(const double* x) override { return value_(x); }

 private:
  void UnboundedProx(double step, const double* v, double* z) override {
    prox_(step, v, z);
  }

  ProxFunction prox_;
  ValueFunction value_;
};

}  // namespace

std::unique_ptr<Term> MakeUserTerm(int64_t size, ProxFunction prox,
                                   ValueFunction value) {
  return std::make_unique<UserTerm>(size, std::move(prox), std::move(value));
}

}  // namespace proxmesh::internal
