#pragma once

#include <mutex>

#include <vexity/pipeline/solution.hpp>

#include "pipeline/compilation.hpp"

namespace vexity::detail {

/// An answer in the user's terms, made when first asked for.
class LazyAnswer {
 public:
  struct Retrieved {
    Answer answer;
    std::unordered_multimap<const void*, std::size_t> index_of_constraint;
  };

  LazyAnswer() = default;
  LazyAnswer(const LazyAnswer& /*other*/) {}
  LazyAnswer& operator=(const LazyAnswer&) = delete;

  const Retrieved& get(const struct Outcome& outcome) const;
  void forget() { retrieved_.reset(); }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<Retrieved> retrieved_;
};

/// The contents of a Solution.
struct Outcome {
  std::shared_ptr<const Compilation> compilation;
  ConeSolution cone;
  Vector parameter_slots;
  std::string solver;
  double objective = not_a_number;  ///< The model's own, evaluated at the solution.
  Violation violation;
  std::string remark;
  double edge_slack = 0;
  double seconds = 0;
  LazyAnswer answer;

  /// Of a variable or a parameter of the user's model; null for any other.
  const double* numbers_of(const Expr& leaf) const;
};

}  // namespace vexity::detail
