#pragma once

#include <vexity/presolve/cone_reduction.hpp>

#include "linalg/symmetric.hpp"

// Units mend a program whose entries differ in size. These reductions mend one whose columns, or whose matrices, are
// nearly dependent, which no diagonal scaling can. Both make the data dense.

namespace vexity::recast {

/// Replaces a few long, nearly dependent columns of free variables, such as the raw powers of a year in a regression,
/// by orthogonal ones with the same span.
std::shared_ptr<const ConeReduction> orthogonalize_columns();

/// Tells whether new values of a program may call for that reduction. Allocates only when constructed.
class CollinearityWatch {
 public:
  explicit CollinearityWatch(const ConeProgram& program);

  /// Whether those columns have changed since the last call, and are now nearly dependent. It says so only once,
  /// since an exact dependence needs no reduction, and is likely to stay.
  bool sees_new_dependence(const ConeProgram& program);
  /// Whether there may be a dependence that it does not tell of: it has told of one, or rows are switched off.
  bool can_miss(const ConeProgram& program) const {
    return !seen_.empty() && (columns_.empty() || std::ranges::count(program.b, infinity) > 0);
  }

 private:
  std::vector<int> columns_;
  Vector seen_;  ///< Their entries.
  Vector row_sizes_;
  Vector scattered_;
  linalg::Square gram_;
};

/// Turns each semidefinite slack S into L'SL, where LL' is its dual in `z`, and then makes all columns orthogonal with
/// the rows weighted by `z`. For a z near the central path, the Newton equations there become well conditioned.
/// The program must have no bounds and no integers.
std::shared_ptr<const ConeReduction> recentre_on(Vector z);

/// Multiply-adds of that reduction, and of each iteration after it.
double work_when_dense(const ConeProgram& program);

}  // namespace vexity::recast
