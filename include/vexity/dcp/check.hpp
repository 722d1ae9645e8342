#pragma once

#include <optional>
#include <string>

#include <vexity/expr/model.hpp>

namespace vexity {

enum class Verdict : std::uint8_t { valid, conditional, invalid };

std::string_view to_string(Verdict verdict);

/// Where and why a model breaks the rules.
struct Fault {
  std::optional<std::size_t> constraint;  ///< Its index; none for the objective.
  Expr expression;                        ///< The smallest subexpression at fault.
  std::string reason;                     ///< Ends with the rule, as named in docs/dcp.md.
  std::string hint;                       ///< A spelling that the rules accept, if one is known.
};

/// What the rules of disciplined convex programming say about a model.
class Check {
 public:
  explicit Check(Model model);

  Verdict verdict() const { return fault_ ? Verdict::invalid : Verdict::valid; }
  /// The first fault of an invalid model.
  const std::optional<Fault>& fault() const { return fault_; }
  /// The verdict in words.
  std::string message() const;

  const Model& model() const { return model_; }

 private:
  Model model_;
  std::optional<Fault> fault_;
};

}  // namespace vexity
