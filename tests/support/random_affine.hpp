#pragma once

#include "support/support.hpp"

namespace vexity::testing {

/// Builds random affine expressions, and computes their values in Eigen alongside.
class RandomAffine {
 public:
  struct Sample {
    Expr expr;
    MatrixXd value;
  };

  RandomAffine(int seed, bool with_parameters) : random_(seed), with_parameters_(with_parameters) {}

  Sample expression(Index rows, Index cols, int depth);
  /// Mostly small, sometimes long enough for the block paths of lowering.
  Index extent() { return random_.chance(0.2) ? random_.integer(6, 10) : random_.integer(1, 4); }

  /// In the order of creation.
  std::vector<std::pair<Variable, MatrixXd>> variables;
  std::vector<std::pair<Parameter, MatrixXd>> parameters;

 private:
  Sample leaf(Index rows, Index cols);
  Sample factor(Index rows, Index cols);
  Sample operation(Index rows, Index cols, int depth);
  Sample selection(Index rows, Index cols, int depth);

  Random random_;
  bool with_parameters_;
  std::vector<Sample> earlier_;
};

}  // namespace vexity::testing
