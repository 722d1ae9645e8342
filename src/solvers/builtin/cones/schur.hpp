#pragma once

#include <vexity/base/sparse_matrix.hpp>

#include "linalg/symmetric.hpp"

namespace vexity::builtin {

/// Room that all blocks share while they form their Schur complements.
struct SchurScratch {
  Buffer<double> left;
  Buffer<double> right;
  Buffer<double> gathered;
};

/// The columns of A within one semidefinite block, as symmetric matrices A_i. Each is held as a sum of terms
/// e_p u' + u e_p' over a few rows p that cover its entries, so a diagonal, an arrow or a single entry has low rank.
class BlockData {
 public:
  /// Entry (p, q) of a variable's matrix, which lies at `row` of A and `place` among its values.
  struct Entry {
    int variable;
    int p;
    int q;
    int row;
    int place;
  };

  /// The entries come variable by variable.
  BlockData(int order, std::vector<Entry> entries, SchurScratch& scratch);

  /// Those with most entries first.
  const std::vector<int>& variables() const { return variables_; }
  int entry_count() const { return length(rows_); }

  void load(const SparseMatrix& A);
  /// out += factor A u, on the block's rows.
  void add_product(double factor, const double* u, double* out) const;
  /// out += A'v
  void add_transposed_product(const double* v, double* out) const;
  /// out += A' applied to the symmetric part of left' right, of which only the entries that A meets are computed.
  void add_sampled_product(linalg::Panel left, linalg::Panel right, double* out) const;

  /// Adds trace(A_i Z A_j S^-1) to a lower triangle packed by columns, of the order `size`, in which variable i of
  /// this block has the index `index[i]`. Overwrites `work`.
  void add_schur(linalg::Panel Z, linalg::Panel inverse_S, std::span<const int> index, int size, double* triangle,
                 linalg::Panel work, SchurScratch& scratch) const;

 private:
  /// Sets `left` and `right` so that Z A_i S^-1 = left right', and returns their number of columns.
  int factor_product(int i, linalg::Panel Z, linalg::Panel inverse_S, SchurScratch& scratch) const;

  int order_;
  std::vector<int> variables_;
  std::vector<int> starts_;
  std::vector<int> p_;
  std::vector<int> q_;
  std::vector<int> rows_;
  std::vector<int> places_;
  Vector packed_;        ///< The values as A has them.
  Vector coefficients_;  ///< A_i is the sum of coefficient (e_p e_q' + e_q e_p').
};

}  // namespace vexity::builtin
