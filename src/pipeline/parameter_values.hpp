#pragma once

#include "methods/method.hpp"
#include "pipeline/compilation.hpp"

namespace vexity::detail {

/// A Program's own values of its parameters, held in the input slots of the Evaluator that recomputes the cone program.
/// A value is validated before it is stored, so a bad one leaves the old one in place.
class ParameterValues {
 public:
  explicit ParameterValues(const Compilation& compilation);

  /// Copies the value from Parameter::set, for each parameter that has one.
  void take_current();
  void set(const Assignment& values);

  /// A buffer for a dense value, with its imaginary part on the right if it has one. Once the caller has filled it,
  /// `commit` validates the value and stores it.
  AtomResult stage(const Parameter& parameter, Shape shape, bool complex);
  void commit(const Parameter& parameter, bool complex);
  void set_sparse(const Parameter& parameter, const SparseColumns& value);

  /// Brings the program up to date, and returns how it may have changed. Throws ValueError at a parameter without a
  /// value.
  Change write_to(ConeProgram& program);
  /// Forces the next `write_to` to write. Needed when the cone program was last written from other values.
  void touch() { change_ = Change::values; }
  ConstSpan slots() const { return ConstSpan(state_.slots).first(compilation_->parameter_slots()); }

 private:
  const Evaluator::Input& input_for(const Expr& leaf) const;
  /// Whether the parameter has the staged value already, which then needs no second validation.
  bool holds_staged(const Evaluator::Input& input) const;
  /// Marks the parameter as set, and returns its slots.
  double* accept(const Evaluator::Input& input);

  const Compilation* compilation_;
  Evaluator::State state_;
  std::vector<char> is_set_;
  std::vector<char> reaches_matrices_;
  Change change_ = Change::values;
  Buffer<double> staged_;
  Buffer<double> scratch_;
};

}  // namespace vexity::detail
