#pragma once

#include "expr/traversal.hpp"

namespace vexity::detail {

/// Rewrites graphs from the top down, sharing whatever does not change, and each shared node once.
class Transformer {
 public:
  enum class Replacements : std::uint8_t { are_transformed, are_final };

  /// Nodes that hold none of `concerns` are kept as they are.
  explicit Transformer(Contents concerns, Replacements replacements = Replacements::are_transformed)
      : concerns_(concerns), replacements_(replacements) {}
  virtual ~Transformer() = default;

  Expr transform(const Expr& root);
  /// The same constraint where nothing changes, and otherwise one with its name.
  Constraint transform(const Constraint& constraint);
  Model transform(Model model);

 protected:
  /// What stands for this node; or nothing, to transform its arguments.
  virtual std::optional<Expr> replace(const Expr& /*expr*/) { return std::nullopt; }
  /// Has the last word on a node that was not replaced, once its arguments are done.
  virtual Expr finish(const Expr& /*old*/, Expr rebuilt) { return rebuilt; }

 private:
  struct Frame {
    Expr expr;
    bool remembered;
    bool replaced;
    int next_arg;
  };

  void enter(const Expr& expr);
  void leave();

  Contents concerns_;
  Replacements replacements_;
  NodeMap<int> index_of_;
  std::vector<std::pair<Expr, Expr>> done_;  ///< Keeps the keys alive, so that no address is used twice.
  std::vector<Frame> frames_;
  std::vector<Expr> results_;
};

}  // namespace vexity::detail
