// One convex term of h. Every array that it sees starts at its block.
#ifndef PROXMESH_SOLVER_PROX_TERM_H_
#define PROXMESH_SOLVER_PROX_TERM_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "solver/prox/box.h"

namespace proxmesh::internal {

class Term {
 public:
  // What ZeroingWeight returns for a term that penalizes nothing.
  static constexpr double kNoPenalty = -kUnbounded;

  Term(const char* name, int64_t size) : name_(name), size_(size) {}
  virtual ~Term() = default;

  const char* name() const { return name_; }
  int64_t size() const { return size_; }

  virtual std::unique_ptr<Term> Clone() const = 0;
  // Checkpoints store this text, so it must never change.
  virtual std::string Parameters() const = 0;
  // The prox of the term within the box. Unless it is separable, v is finite.
  virtual void Prox(double step, const double* v, Box box, double* z) = 0;
  virtual double Value(const double* x) = 0;

  virtual bool has_value() const { return true; }
  virtual bool separable() const { return false; }
  // Of a separable term: its coefficients of |x_j| and of x_j^2.
  virtual void GetCoefficients(double* /*l1*/, double* /*l2*/) const {}
  // Whether the term does not depend on x_j.
  virtual bool Ignores(int64_t /*j*/) const { return false; }
  // Whether the term is finite anywhere in the box.
  virtual bool Meets(Box /*box*/) const { return true; }
  // Regularizer::LargestUsefulWeight, for this term alone.
  virtual double ZeroingWeight(const double* /*x*/, const double* /*gradient*/,
                               Box /*box*/) {
    return kNotANumber;
  }

 private:
  const char* name_;
  int64_t size_;
};

// The indicator function of a convex set.
class Constraint : public Term {
 public:
  using Term::Term;

  double Value(const double* x) final { return Indicator(Holds(x)); }
  double ZeroingWeight(const double* /*x*/, const double* /*gradient*/,
                       Box /*box*/) final {
    return kNoPenalty;
  }

 private:
  // Up to kFeasibilitySlack.
  virtual bool Holds(const double* x) const = 0;
};

// The base of a term whose copy constructor can clone it.
template <typename Self, typename Base = Term>
class Copyable : public Base {
 public:
  using Base::Base;
  std::unique_ptr<Term> Clone() const final {
    return std::make_unique<Self>(static_cast<const Self&>(*this));
  }
};

// Refuses a value that is negative or not finite.
double CheckedWeight(const char* name, double value);
// A checked copy; empty for null.
std::vector<double> CheckedFactors(int64_t size, const double* factors,
                                   const char* name = "factors");
// Refuses an array that is null or has an entry that is not finite.
void RequireFiniteEntries(const char* name, int64_t size, const double* x);

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_PROX_TERM_H_
