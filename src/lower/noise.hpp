#pragma once

#include "base/numbers.hpp"
#include "lower/columns.hpp"

namespace vexity::lower {

/// Removes equalities that Vexity itself has added, where they hold nothing but rounding noise: those that make a
/// matrix symmetric, and one part of a complex equality. A solver would scale such a row up into a real constraint.
///
/// Noise is judged beside the numbers that it was rounded with, since the rest of a program may be in any units.
class NoiseFilter {
 public:
  /// A psd constraint has its triangle from the row `first`, and then an equality for each of the `entries`, which
  /// count by columns. Constraints come in the order of their rows.
  void add_symmetry(int first, int order, std::vector<int> entries);
  /// A complex equality has `count` real parts from the row `first`, and then as many imaginary parts.
  void add_complex_equality(int first, int count);

  int scratch_size() const { return 2 * watched_rows_; }
  /// Does not allocate.
  void apply(const Columns& columns, ConeProgram& program, Span scratch) const;

 private:
  struct Block {
    int first;
    int equalities;  ///< The first row that is watched.
    int end;
    int offset;  ///< The number of watched rows before it.
    int order;   ///< 0 for a complex equality.
    std::vector<int> entries;
  };
  struct Slice;
  class Pass;

  std::vector<Block> blocks_;
  int watched_rows_ = 0;
};

}  // namespace vexity::lower
