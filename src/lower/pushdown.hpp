#pragma once

#include "lower/products.hpp"

namespace vexity::lower {

/// Pushes coefficients from the root of an affine expression down to its leaves, so that a long sum costs its length.
/// A node with several parents waits until all their terms have arrived, and then passes them on together.
class Pushdown {
 public:
  explicit Pushdown(Tape& tape) : tape_(tape), products_(tape) {}
  virtual ~Pushdown() = default;

  /// The terms' entries are those of `root`, or anything if it is a scalar.
  void push(const Expr& root, Terms terms);
  /// Carries all pushed terms to the leaves.
  void run();

 protected:
  virtual void at_variable(const detail::Node& variable, Terms& terms) = 0;
  /// The terms hold the constant already.
  virtual void at_constant(const Terms& terms) = 0;
  /// At a node that is not linear.
  virtual void at_other(const detail::Node& node, Terms& terms);

  Tape& tape_;

 private:
  struct Item {
    const detail::Node* node;
    Terms terms;
  };

  struct Waiting {
    int depth;
    int item;
    const detail::Node* node;

    // Deepest first, and in the order of arrival, so that the result does not depend on addresses.
    bool operator<(const Waiting& other) const {
      return depth != other.depth ? depth < other.depth : item > other.item;
    }
  };

  /// Handles a leaf or a waiting node at once; returns true if the caller is to descend from the node.
  bool arrive(const Expr& expr, Terms& terms);
  void descend(const detail::Node* node, Terms& terms);
  /// Moves the terms to an argument and returns it, or null if they end here.
  const Expr* step(const detail::Node& node, Terms& terms);
  void release_deepest();
  void release(const detail::Node* node, std::vector<Terms>& gathered);

  ProductLowering products_;
  std::vector<Item> ready_;
  std::vector<Terms> parked_;
  std::vector<Waiting> waiting_;
  std::vector<Waiting> level_;
  std::vector<Terms> gathered_;
};

}  // namespace vexity::lower
