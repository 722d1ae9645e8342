#pragma once

#include "search/integers/tree/tree.hpp"

// Iterative outer approximation (Coey, Lubin and Vielma, 2020).
//
// HiGHS searches the tree's LP with its integers, which is called the master problem. That gives a bound and some
// points. A conic solve with the integers of each point gives an incumbent, and cuts that lift the master's value there
// to the true one. Then the master is solved again, until its bound meets the incumbent.
//
// It throws away a tree in each round, but has HiGHS's presolve and cuts. So it wins where the linear part is hard.

namespace vexity::mip {

/// Whether the tree has an LP that HiGHS can search.
bool has_master_problem(Tree& tree, const Context& context);

/// Solves only the root of one master problem, and returns its bound.
double solve_master_root(Tree& tree, const Context& context);

/// Ends early where it gains no more. The tree then has its cuts, its incumbent and its bound.
void solve_master_problems(Tree& tree, const Context& context);

}  // namespace vexity::mip
