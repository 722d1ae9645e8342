#pragma once

#include "methods/linear_model.hpp"
#include "methods/method.hpp"

// Methods are added and never removed, so a reference to one stays valid.

namespace vexity {

/// The built-in method first, then HiGHS, and then one for each solver that `add_solver` was given.
std::vector<const Method*> installed_methods();
/// Null if there is none.
const Method* method_named(std::string_view name);
/// It takes every continuous program, so it steps in where another method cannot.
const Method& fallback_method();

/// Whether `make_linear_model` gives one. It takes a build with HiGHS.
bool has_linear_models();
std::unique_ptr<LinearModel> make_linear_model();

/// HiGHS, and those that `add_solver` was given.
std::vector<std::shared_ptr<const Solver>> added_solvers();

}  // namespace vexity
