#pragma once

#include "lower/term_list.hpp"

namespace vexity::lower {

/// Makes compressed columns from terms whose entries are columns: it counts, then writes each non-zero once.
class MatrixBuilder {
 public:
  void add(Terms terms);
  void add(const Term& term) { singles_.push_back(term); }

  /// Terms with parameters get their places, and go on the tape.
  SparseMatrix finish(int rows, int cols, Tape& tape, Target target);

 private:
  std::vector<Terms> blocks_;
  TermList singles_;
};

/// vector[row] += weight, or the same on the tape. The entries are unused.
void add_to_vector(const Terms& terms, Span vector, Tape& tape, Target target);

}  // namespace vexity::lower
