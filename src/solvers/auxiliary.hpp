#pragma once

#include <vexity/solvers/solver.hpp>

// Questions about a program that are answered by solving another. `solver` names who does that.

namespace vexity {

/// A ray proves only that the dual is infeasible. Changes `unbounded` unless there is a feasible point too.
void confirm_feasible(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                      ConeSolution& solution);

/// Where a proof is missing or weak: sets `infeasible` or `unbounded` if one can be found, and `failed` if the search
/// contradicts the status.
void find_missing_proof(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                        ConeSolution& solution);

/// Keeps `unbounded` only if the relaxation has a ray, and there is an integer point.
void confirm_unbounded_integers(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                                ConeSolution& solution);

/// The best continuous variables for the integers nearest to those of x.
ConeSolution solve_with_integers_fixed(const ConeProgram& program, const std::vector<double>& x,
                                       const SolveOptions& options);

ConeProgram without_objective(ConeProgram program);
/// The same program with both vectors of bounds at full length, those of integers rounded inwards.
ConeProgram with_explicit_bounds(ConeProgram program);

/// The options for a solve within another, which keeps that one's deadline.
SolveOptions inner_options(const SolveOptions& options, const std::string& solver);

/// A solver may take a problem, and object to a question about it. An empty name stays empty.
std::string fitting_or_builtin(const std::string& solver, const ConeProgram& program);

}  // namespace vexity
