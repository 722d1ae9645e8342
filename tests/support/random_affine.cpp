#include "support/random_affine.hpp"

namespace vexity::testing {

RandomAffine::Sample RandomAffine::leaf(Index rows, Index cols) {
  MatrixXd value = random_.matrix(rows, cols);
  const bool symmetric = rows == cols && random_.chance(0.3);
  if (symmetric) value = (value + value.transpose()).eval();
  variables.emplace_back(Variable(rows, cols, {.symmetric = symmetric}), value);
  return {variables.back().first, value};
}

RandomAffine::Sample RandomAffine::factor(Index rows, Index cols) {
  const MatrixXd value = random_.sparse(rows, cols, random_.chance(0.5) ? 1 : 0.4);
  const Expr constant = random_.chance(0.4) ? Expr(value.sparseView()) : Expr(value);
  if (!with_parameters_ || random_.chance(0.4)) return {constant, value};
  const bool patterned = random_.chance(0.3) && value.size() > 1;
  const Parameter parameter(rows, cols,
                            {.pattern = patterned ? std::optional<Expr>(value.sparseView()) : std::nullopt});
  parameters.emplace_back(parameter, value);
  if (random_.chance(0.2)) return {2 * parameter + constant, 3 * value};
  return {parameter, value};
}

RandomAffine::Sample RandomAffine::selection(Index rows, Index cols, int depth) {
  switch (random_.integer(0, 6)) {
    case 0: {
      const auto [x, value] = expression(cols, rows, depth);
      return {x.transpose(), value.transpose()};
    }
    case 1: {
      const auto [x, value] = random_.chance(0.5) ? expression(cols, rows, depth) : expression(rows * cols, 1, depth);
      return {reshape(x, rows, cols), value.reshaped(rows, cols)};
    }
    case 2: {
      const int i = random_.integer(0, 2);
      const int j = random_.integer(0, 2);
      const auto [x, value] = expression(rows + i + random_.integer(0, 1), cols + j, depth);
      return {x.block(i, j, rows, cols), value.block(i, j, rows, cols)};
    }
    case 3: {
      const auto [x, value] = expression(extent(), extent(), depth);
      std::vector<int> i(rows);
      std::vector<int> j(cols);
      for (int& index : i) index = random_.integer(1, static_cast<int>(value.rows())) - 1;
      for (int& index : j) index = random_.integer(1, static_cast<int>(value.cols())) - 1;
      return {x(i, j), value(i, j)};
    }
    case 4: {
      const auto [x, value] = expression(2 * rows, cols, depth);
      const auto backwards = Eigen::seqN(2 * rows - 1, rows, -2);
      return {x(backwards, Eigen::all), value(backwards, Eigen::all)};
    }
    case 5: {
      if (rows * cols > 12) break;
      const auto [x, value] = expression(rows * cols, rows * cols, depth);
      return {reshape(diag(x), rows, cols), VectorXd(value.diagonal()).reshaped(rows, cols)};
    }
    default:
      break;
  }
  const auto [x, value] = expression(rows, 1, depth);
  return {repmat(x, 1, cols), value.replicate(1, cols)};
}

RandomAffine::Sample RandomAffine::operation(Index rows, Index cols, int depth) {
  const Index inner = extent();
  const int choice = random_.integer(0, 13);
  if (choice <= 2) {
    const auto [a, first] = expression(rows, cols, depth);
    const auto [b, second] = choice == 2 ? factor(rows, cols) : expression(rows, cols, depth);
    return choice == 0 ? Sample{a + b, first + second} : Sample{b - a, second - first};
  }
  if (choice == 3) {
    const auto [a, first] = expression(1, 1, depth);
    const auto [b, second] = expression(rows, cols, depth);
    return {a - b, first(0) - second.array()};
  }
  if (choice == 4) {
    const auto [c, weight] = factor(1, 1);
    const auto [x, value] = expression(rows, cols, depth);
    return {c * x, weight(0) * value};
  }
  if (choice == 5) {
    const auto [c, weights] = factor(rows, cols);
    const auto [x, value] = random_.chance(0.3) ? expression(1, 1, depth) : expression(rows, cols, depth);
    return {multiply(x, c), value.size() == 1 ? MatrixXd(value(0) * weights) : MatrixXd(value.cwiseProduct(weights))};
  }
  if (choice <= 8) {
    const auto [a, left] = choice == 8 ? expression(rows, inner, depth) : factor(rows, inner);
    const auto [b, right] = choice == 8 ? factor(inner, cols) : expression(inner, cols, depth);
    return {a * b, left.lazyProduct(right)};
  }
  if (choice == 9 && (rows == 1 || cols == 1)) {
    const auto [x, value] = expression(rows == 1 ? inner : rows, cols == 1 ? inner : cols, depth);
    if (rows == cols) return {sum(x), scalar(value.sum())};
    return rows == 1 ? Sample{sum(x, each_column), value.colwise().sum()}
                     : Sample{sum(x, each_row), value.rowwise().sum()};
  }
  if (choice <= 11) {
    const bool vertical = choice == 10;
    const Index cut = random_.integer(0, static_cast<int>(vertical ? rows : cols));
    const auto [a, first] = expression(vertical ? cut : rows, vertical ? cols : cut, depth);
    const auto [b, second] = expression(vertical ? rows - cut : rows, vertical ? cols : cols - cut, depth);
    MatrixXd whole(rows, cols);
    whole.topLeftCorner(first.rows(), first.cols()) = first;
    whole.bottomRightCorner(second.rows(), second.cols()) = second;
    return {vertical ? vstack(a, b) : hstack(a, b), whole};
  }
  return selection(rows, cols, depth);
}

RandomAffine::Sample RandomAffine::expression(Index rows, Index cols, int depth) {
  if (rows * cols == 0) return leaf(rows, cols);
  for (const Sample& sample : earlier_) {
    if (sample.expr.shape() == Shape{rows, cols} && random_.chance(0.15)) return sample;
  }
  const bool last = depth == 0 || rows * cols > 400 || random_.chance(0.1);
  earlier_.push_back(last ? leaf(rows, cols) : operation(rows, cols, depth - 1));
  return earlier_.back();
}

}  // namespace vexity::testing
