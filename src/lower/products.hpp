#pragma once

#include "lower/factor.hpp"

namespace vexity::lower {

/// Carries terms on C X or X C over to X. Each function returns false if no term is left.
class ProductLowering {
 public:
  explicit ProductLowering(Tape& tape) : tape_(tape) {}

  bool through_product(Terms& terms, const detail::Node& product);
  /// The same for a sum of entries.
  bool through_total(Terms& terms, const detail::Node& total);

 private:
  /// C X and X C in the same words. An entry of the product has an index `consumed` that belongs to C, and an index
  /// `kept` that belongs to X. It is the sum over k of C(consumed, k) X(k, kept), or of their transposes.
  struct Layout;

  /// The stored entries of a sparse factor by `consumed`.
  struct Lookup {
    std::vector<int> starts;
    std::vector<int> inner;
    std::vector<int> places;
  };

  bool expand_dense(Terms& terms, const Layout& layout, const Factor& factor, int axis);
  bool expand_sparse(Terms& terms, const Layout& layout, const Factor& factor, int axis, Walk entry);
  bool contract(Terms& terms, const Layout& layout, const Factor& factor);
  void contract_dense(std::span<const Term> group, const Layout& layout, const Factor& factor, TermList& result);
  void contract_each(std::span<const Term> group, const Layout& layout, const Factor& factor, TermList& result);
  const Lookup& lookup(const Factor& factor, bool on_left);

  Tape& tape_;
  std::array<detail::NodeMap<std::shared_ptr<Lookup>>, 2> lookups_;
  Eigen::VectorXd gathered_;
  Eigen::VectorXd sums_;
  std::vector<int> position_;
};

}  // namespace vexity::lower
