#pragma once

#include "methods/method.hpp"

// Methods are added and never removed, so a reference to one stays valid.

namespace vexity {

/// The built-in method first, then HiGHS, and then one for each solver that `add_solver` was given.
std::vector<const Method*> installed_methods();
/// Null if there is none.
const Method* method_named(std::string_view name);
/// It takes every continuous program, so it steps in where another method cannot.
const Method& fallback_method();

/// HiGHS, and those that `add_solver` was given.
std::vector<std::shared_ptr<const Solver>> added_solvers();

}  // namespace vexity
