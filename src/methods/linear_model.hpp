#pragma once

#include <functional>

#include <vexity/cone/cone_solution.hpp>

#include "base/deadline.hpp"

namespace vexity {

/// Rows of the form lower <= a'x <= upper, one after the other.
struct LinearRows {
  int count() const { return length(lower); }

  std::vector<int> starts = {0};
  std::vector<int> columns{};
  Vector values{};
  Vector lower{};
  Vector upper{};
};

/// An outside solver's claim about a LinearModel.
struct LinearAnswer {
  /// `limit` also means that the cutoff was reached.
  Status status = Status::failed;
  Vector x;
  /// For each row, positive where its lower limit binds. If the status is `infeasible`, the ray that shows it.
  Vector duals;
  int iterations = 0;
};

/// What a search over the integers of a LinearModel is asked for.
struct LinearSearch {
  std::vector<int> integers;
  double cutoff = infinity;
  double relative_gap = 0;
  int most_nodes = 1;
  /// Gets each point that is better than all before it.
  std::function<void(Span x)> take_point{};
  /// Is asked now and then, with the nodes so far and the bound. Either callback may throw, or change the model.
  std::function<bool(int nodes, double bound)> goes_on{};
};

struct LinearSearchAnswer {
  /// `infeasible` also means that no point is below the cutoff.
  Status status = Status::failed;
  double bound = -infinity;
  int nodes = 0;
  int iterations = 0;
};

/// A linear program that lives on in an outside simplex solver, which starts each solve from the basis of the last. The
/// solver's tolerances are absolute, so the numbers should be near 1.
///
/// The solver leaves state behind in each thread that calls it. So use it only within `run_on_own_thread`.
class LinearModel {
 public:
  virtual ~LinearModel() = default;

  /// Adds variables without bounds.
  virtual void add_columns(ConstSpan costs) = 0;
  virtual void add_rows(const LinearRows& rows) = 0;
  /// In these two, the indices ascend. Rows that stay keep their order.
  virtual void remove_rows(std::span<const int> rows) = 0;
  virtual void set_bounds(std::span<const int> columns, ConstSpan lower, ConstSpan upper) = 0;

  /// Minimizes, or stops once the optimum is known to be above the cutoff.
  virtual void solve(double cutoff, int most_iterations, const Deadline& deadline, LinearAnswer& answer) = 0;
  /// Solves a copy of the model in which some variables are integers.
  virtual LinearSearchAnswer search(const LinearSearch& search, const Deadline& deadline) const = 0;
};

}  // namespace vexity
