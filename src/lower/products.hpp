#pragma once

#include "lower/factor.hpp"

namespace vexity::lower {

/// Carries terms on C X or X C, where C has no variables, over to X. Each function returns false if no term is left.
class ProductLowering {
 public:
  explicit ProductLowering(Tape& tape) : tape_(tape) {}

  bool through_product(Terms& terms, const detail::Node& product);
  /// The same for a sum of entries.
  bool through_total(Terms& terms, const detail::Node& total);

 private:
  /// Lets one piece of code serve both C X and X C. Entry (i, j) of C X is the sum over k of C(i, k) X(k, j). A term on
  /// it becomes terms on column j of X, so i is `consumed`. In X C, rows and columns swap their parts.
  struct Layout;

  /// The stored entries of a sparse C, grouped by the index `consumed`, each with its k and its place in C.
  struct Lookup {
    std::vector<int> starts;
    std::vector<int> inner;
    std::vector<int> places;
  };

  // Expanding keeps the terms on a grid. Contracting lists them, and sums those that meet in one row and entry.
  bool expand_dense(Terms& terms, const Layout& layout, const Factor& factor, int axis);
  bool expand_sparse(Terms& terms, const Layout& layout, const Factor& factor, int axis, Walk entry);
  bool contract(Terms& terms, const Layout& layout, const Factor& factor, const Lookup* live = nullptr);
  void contract_dense(std::span<const Term> group, const Layout& layout, const Factor& factor, TermList& result);
  void contract_each(std::span<const Term> group, const Layout& layout, const Factor& factor, const Lookup* live,
                     TermList& result);
  const Lookup& lookup(const Factor& factor, bool on_left);
  /// The k at which X can differ from 0, grouped by its other index. Null unless those are few.
  const Lookup* few_live_entries(const detail::Node& x, const Layout& layout, std::int64_t terms);
  /// Lets a large dense factor that is nearly all zeros point to a sparse copy.
  void drop_zeros(Factor& factor);

  Tape& tape_;
  std::array<detail::NodeMap<std::shared_ptr<Lookup>>, 2> lookups_;
  std::array<detail::NodeMap<std::shared_ptr<Lookup>>, 2> live_;
  detail::NodeMap<std::shared_ptr<const CscMatrix>> sparse_copies_;
  Eigen::VectorXd gathered_;
  Eigen::VectorXd sums_;
  std::vector<int> position_;
};

}  // namespace vexity::lower
