#pragma once

// Every tuning constant of the active-set method. Sizes are in natural units. Work is in multiply-adds of a dense
// kernel, and `bench/run control_time` shows the effect of a change.

namespace vexity::active_set::tuning {

// ---- Definitions

/// A row does not define a variable whose term is below this share of the row's largest, since dividing by so small a
/// coefficient would magnify rounding errors.
inline constexpr double least_defining_share = 1e-4;
/// A coefficient of 1 or -1 marks the variable that the user meant the row to define. It ranks above any share.
inline constexpr double rank_of_unit_coefficient = 2;
/// The rank of a fixed variable is multiplied by this, since defining it would keep its limit in the working set.
inline constexpr double discount_for_fixed = 0.25;
/// The same for a coefficient that varies, since it may become 0.
inline constexpr double discount_for_varying = 0.01;

// ---- Fronts

/// The most variables in a front that is not forced to be wider.
inline constexpr int widest_front = 16;
/// Two fronts are joined if each reaches at least so many later variables, and this share of those that both reach.
inline constexpr int least_reach_to_join = 4;
inline constexpr double least_overlap_to_join = 0.75;
/// A program is left to the interior-point method if the factorization takes more work than this, or than so many
/// solves by that method.
inline constexpr double most_factor_work = 1e9;
inline constexpr double most_factor_work_in_solves = 20;
/// A variable is flat if its curvature is below this share of the natural one, or of what it had before cancellation.
inline constexpr double flat_share = 1e-11;

// ---- The working set

/// The most constraints that may differ from those of the factorization.
inline constexpr int most_changes = 512;
/// Stored columns hold so many numbers. A large program may have more, for up to so many columns.
inline constexpr double usual_stored_numbers = 2e6;
inline constexpr double most_stored_numbers = 1e7;
inline constexpr double wanted_columns = 300;
/// The Schur complement is scaled to entries of at most 1. It is singular if it has a pivot below this.
inline constexpr double singular_pivot = 1e-11;
/// That scaling magnifies a row by at most the inverse of this, so that it cannot turn rounding noise into data.
inline constexpr double least_row_size = 1e-5;
/// The rounding errors of updates add up, so the Schur complement is factored anew after this many.
inline constexpr int updates_between_refactoring = 2000;
/// The factorization takes in the working set once this many bounds differ from it, if that predicts less work.
inline constexpr int least_changes_to_absorb = 16;
/// The saving is counted over this many iterations.
inline constexpr double steps_to_pay_back = 20;
/// A start counts as on a limit within this distance.
inline constexpr double near_limit = 1e-7;

// ---- The iteration

/// A violation, or a multiplier of the wrong sign, is rounding noise below this share of the largest of its kind.
inline constexpr double usual_noise = 1e-12;
/// Two limits on one variable may cross by this share, as where a state that was on its limit is measured again.
inline constexpr double crossing_noise = 1e-12;
/// Once a value is more than this many times its natural size, all sizes are raised to their values.
inline constexpr double most_natural_sizes = 1e3;
/// At a degenerate point noise can be larger. Up to this share it is put up with, if mending it gives a singular set.
inline constexpr double degenerate_noise = 1e-9;
/// A solve that takes more iterations than this for each constraint is taken to cycle.
inline constexpr int most_iterations_per_constraint = 4;
/// Along a ray, an entry below this share of the largest counts as 0.
inline constexpr double least_rate = 1e-9;
/// The final point is refined, so many times at most, until the working set holds within this share of the tolerance.
inline constexpr int most_refinements = 2;
inline constexpr double refined_share = 1e-5;

// ---- Predicted work

/// The overhead of a front in a factorization and in a sweep, and of a front of one variable in a sweep.
inline constexpr double factor_work_per_front = 1000;
inline constexpr double sweep_work_per_front = 250;
inline constexpr double sweep_work_per_scalar = 60;
/// An entry that is read from memory once, and one that is gathered or scattered.
inline constexpr double work_per_streamed_entry = 1;
inline constexpr double work_per_scattered_entry = 5;
/// An iteration looks at each constraint, and rotates each row of the Schur complement and each of its entries.
inline constexpr double work_per_constraint = 10;
inline constexpr double work_per_rotated_row = 300;
inline constexpr double work_per_rotated_entry = 4;
/// Before the first solve, the constraints that will bind, and those that will change in a step, are each taken to be
/// this multiple of the square root of the degrees of freedom.
inline constexpr double guessed_changes = 1.5;

}  // namespace vexity::active_set::tuning
