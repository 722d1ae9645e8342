#pragma once

#include <vexity/expr/variable.hpp>

#include "dcp/conditions.hpp"

namespace vexity::dcp {

/// A geometric program in the logarithms of its variables. Constraint k stays at index k.
struct LogLogForm {
  Model model;
  std::vector<std::pair<Expr, Variable>> logarithms;  ///< Of each variable's leaf.
  std::vector<Condition> conditions;                  ///< Coefficients that must not be negative.
};

/// Nothing unless all variables are `positive` and the result follows the DCP rules, which then are the log-log rules.
std::optional<LogLogForm> log_log_form(const Model& model);

}  // namespace vexity::dcp
