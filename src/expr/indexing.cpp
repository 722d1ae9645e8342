#include "base/sparse.hpp"
#include "expr/nodes/complex.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/nodes/select.hpp"

namespace vexity {
namespace {

void require_indexable_vector(const Expr& x) {
  if (x.shape().is_vector()) return;
  fail<ShapeError>("{} is {}, so it needs a row and a column index", detail::brief(x), to_string(x.shape()));
}

void require_within(const Expr& x, std::string_view what, Index index, Index extent) {
  if (index >= 0 && index < extent) return;
  fail<ShapeError>("{} {} is outside {}, which is {}", what, index, detail::brief(x), to_string(x.shape()));
}

}  // namespace

Expr Expr::operator()(Index i) const {
  require_indexable_vector(*this);
  require_within(*this, "index", i, size());
  return detail::select(*this, {}, i, 0, 0);
}

Expr Expr::operator()(Index i, Index j) const {
  require_within(*this, "row", i, rows());
  require_within(*this, "column", j, cols());
  return detail::select(*this, {}, i + j * rows(), 0, 0);
}

Expr Expr::block(Index i, Index j, Index height, Index width) const {
  if (i < 0 || j < 0 || height < 0 || width < 0 || height > rows() - i || width > cols() - j) {
    fail<ShapeError>("a {} x {} block at ({}, {}) does not fit in {}, which is {}", height, width, i, j,
                     detail::brief(*this), to_string(shape()));
  }
  return detail::select(*this, {height, width}, i + j * rows(), 1, rows());
}

Expr Expr::segment(Index start, Index count) const {
  require_indexable_vector(*this);
  if (start < 0 || count < 0 || count > size() - start) {
    fail<ShapeError>("{} entries from index {} do not fit in {}, which is {}", count, start, detail::brief(*this),
                     to_string(shape()));
  }
  return cols() == 1 ? block(start, 0, count, 1) : block(0, start, 1, count);
}

Expr Expr::transpose() const {
  if (const auto sparse = detail::sparse_constant_value(*this)) {
    return detail::make<detail::ConstantNode>(transposed(*sparse->pattern));
  }
  if (is_complex() && curvature() == Curvature::constant && !node_->holds(detail::holds_parameter)) {
    return detail::complex_of(detail::real_part(*this).transpose(), detail::imaginary_part(*this).transpose());
  }
  return detail::select(*this, {cols(), rows()}, 0, rows(), 1);
}

Expr Expr::entries(const std::vector<Index>& indices) const {
  require_indexable_vector(*this);
  for (const Index index : indices) require_within(*this, "index", index, size());
  const auto count = std::ssize(indices);
  return detail::gather(*this, cols() == 1 ? Shape{count, 1} : Shape{1, count},
                        [&](Index i, Index j) { return indices[i + j]; });
}

Expr Expr::submatrix(const std::vector<Index>& row_indices, const std::vector<Index>& col_indices) const {
  for (const Index i : row_indices) require_within(*this, "row", i, rows());
  for (const Index j : col_indices) require_within(*this, "column", j, cols());
  const Index height = rows();
  return detail::gather(*this, {std::ssize(row_indices), std::ssize(col_indices)},
                        [&](Index i, Index j) { return row_indices[i] + col_indices[j] * height; });
}

}  // namespace vexity
