#include "atoms/library.hpp"

namespace vexity {

using namespace detail;

Expr tv(const Expr& X) { return tv(std::vector{X}); }

Expr tv(const std::vector<Expr>& channels) {
  if (channels.empty()) fail<ShapeError>("tv needs at least one channel");
  std::vector<Expr> gradients;
  for (const Expr& X : channels) {
    require_entries("tv", X);
    if (X.shape() != channels[0].shape()) {
      fail<ShapeError>("the channels of tv must have one shape, but {} is {} and {} is {}", brief(channels[0]),
                       to_string(channels[0].shape()), brief(X), to_string(X.shape()));
    }
    if (X.shape().is_vector()) {
      gradients.push_back(as_row(diff(X)));
      continue;
    }
    const auto shifted = [&](Index i, Index j) { return X.block(i, j, X.rows() - 1, X.cols() - 1); };
    gradients.push_back(as_row(shifted(1, 0) - shifted(0, 0)));
    gradients.push_back(as_row(shifted(0, 1) - shifted(0, 0)));
  }
  return alias("tv", channels, sum(gradients.size() == 1 ? abs(gradients[0]) : norm(vstack(gradients), each_column)));
}

}  // namespace vexity
