// Constants, and the selections of entries of which all indexing, reshaping and broadcasting is made.

#include <vexity/atoms/affine.hpp>

#include "arrays.hpp"
#include "dcp/quadratic_forms.hpp"
#include "expr/nodes/complex.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/nodes/select.hpp"
#include "expr/pattern.hpp"

namespace vexity::python {
namespace {

// The one step that walks all axes but the first in Fortran's order, if there is such a step.
std::optional<Index> step_of_columns(const Dimensions& dimensions, const std::vector<Index>& steps) {
  Index step = 0;
  Index walked = 1;
  for (std::size_t axis = 1; axis < dimensions.size(); ++axis) {
    if (dimensions[axis] <= 1) continue;
    if (walked == 1) step = steps[axis];
    if (steps[axis] != step * walked) return std::nullopt;
    walked *= static_cast<Index>(dimensions[axis]);
  }
  return step;
}

// Entry (i, j, ...) of the result is entry start + i steps[0] + j steps[1] + ... of x, as in a view of NumPy's.
Expr strided(const Expr& x, const Dimensions& dimensions, Index start, const std::vector<Index>& steps) {
  const Shape shape = matrix_shape(dimensions);
  if (const std::optional<Index> col_step = step_of_columns(dimensions, steps))
    return detail::select(x, shape, start, steps.empty() ? 0 : steps[0], *col_step);
  Buffer<int> table(detail::checked_shape(shape.rows, shape.cols).size());
  if (table.empty()) return detail::select(x, shape, 0, 0, 0);
  // Each axis repeats what the axes before it have filled, with an offset.
  table[0] = static_cast<int>(start);
  Index filled = 1;
  for (std::size_t axis = 0; axis < dimensions.size(); ++axis) {
    const auto extent = static_cast<Index>(dimensions[axis]);
    for (Index k = filled; k < filled * extent; ++k) table[k] = table[k - filled] + static_cast<int>(steps[axis]);
    filled *= extent;
  }
  return detail::select(x, shape, std::move(table));
}

Expr sparse_constant(Index rows, Index cols, const List<int>& starts, const List<int>& indices,
                     const List<double>& values) {
  // SciPy does not check the arrays that a matrix is built from.
  const std::span<const int> ends(starts.data(), starts.size());
  const bool has_columns = std::ssize(ends) == cols + 1 && ends[0] == 0 && std::ranges::is_sorted(ends) &&
                           std::cmp_less_equal(ends.back(), std::min(indices.size(), values.size()));
  const auto is_outside = [rows](int row) { return row < 0 || row >= rows; };
  if (!has_columns || std::any_of(indices.data(), indices.data() + ends.back(), is_outside))
    fail<ValueError>("a sparse matrix is malformed: its indices do not fit its shape");
  return Eigen::Map<const Eigen::SparseMatrix<double>>(rows, cols, starts(cols), starts.data(), indices.data(),
                                                       values.data());
}

// The arrays of compressed columns, or None unless the node is a sparse constant.
nb::object sparse_parts(nb::handle node) {
  const std::optional<Operand> value = detail::sparse_constant_value(nb::cast<const Expr&>(node));
  if (!value) return nb::none();
  const CscMatrix& matrix = *value->pattern;
  return nb::make_tuple(view_of(matrix.values, node), view_of(matrix.indices, node), view_of(matrix.starts, node));
}

}  // namespace

void bind_nodes(nb::module_& module) {
  nb::class_<Expr>(module, "Node")
      .def(nb::init_implicit<double>())
      .def_prop_ro("rows", &Expr::rows)
      .def_prop_ro("cols", &Expr::cols)
      .def_prop_ro("is_complex", &Expr::is_complex)
      .def_prop_ro("curvature", [](const Expr& x) { return to_string(x.curvature()); })
      .def_prop_ro("range", [](const Expr& x) { return std::pair(x.range().lower, x.range().upper); })
      .def_prop_ro("address", [](const Expr& x) { return reinterpret_cast<std::uintptr_t>(&x.node()); })
      .def_prop_ro("text", [](const Expr& x) { return to_string(x); });

  module.def("dense_constant", constant_of);
  module.def("sparse_constant", sparse_constant);
  module.def("sparse_parts", sparse_parts);
  module.def("complex_of", [](const Expr& real, const Expr& imaginary) { return detail::complex_of(real, imaginary); });
  module.def("is_always_symmetric", detail::is_always_symmetric);
  module.def("with_quadratic_form", [](const Expr& x) {
    return dcp::with_forms_in_sides({Sense::minimize, dcp::with_forms_at(x), {}}).objective;
  });

  module.def("strided", strided);
  module.def("reshaped", [](const Expr& x, const Dimensions& dimensions) {
    const Shape shape = matrix_shape(dimensions);
    return shape == x.shape() ? x : detail::reshaped(x, shape);
  });
  module.def("gathered", [](const Expr& x, const Dimensions& dimensions, const List<int>& places) {
    return detail::select(x, matrix_shape(dimensions), buffer_of(places));
  });
}

}  // namespace vexity::python
