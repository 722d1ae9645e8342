#include "arrays.hpp"

#include <numeric>

#include <nanobind/stl/complex.h>

#include "expr/nodes/complex.hpp"
#include "expr/nodes/constant.hpp"

namespace vexity::python {
namespace {

/// An array by rows is copied in bands of so many rows, whose cache lines then serve several columns.
constexpr Index rows_of_a_band = 64;

// The real numbers of an array, or one part of its complex ones. An entry is `width` doubles wide.
Expr part_of(const DenseArray& array, Index width, Index part) {
  const Dimensions dimensions(array.shape_ptr(), array.shape_ptr() + array.ndim());
  const Shape shape = matrix_shape(dimensions);
  Buffer<double> entries(detail::checked_shape(shape.rows, shape.cols).size());
  const double* first = static_cast<const double*>(array.data()) + part;
  const Index row_step = array.ndim() > 0 ? array.stride(0) * width : 0;
  const auto start_of_column = [&](Index col) {
    Index start = 0;
    for (std::size_t axis = 1; axis + 1 < array.ndim(); ++axis) {
      start += col % static_cast<Index>(dimensions[axis]) * array.stride(axis);
      col /= static_cast<Index>(dimensions[axis]);
    }
    return (start + (array.ndim() > 1 ? col * array.stride(array.ndim() - 1) : 0)) * width;
  };
  const Index band = shape.cols > 1 && std::abs(row_step) > width ? rows_of_a_band : shape.rows;
  for (Index top = 0; top < shape.rows; top += band) {
    const Index bottom = std::min(top + band, shape.rows);
    for (Index j = 0; j < shape.cols; ++j) {
      const double* column = first + start_of_column(j);
      for (Index i = top; i < bottom; ++i) entries[i + j * shape.rows] = column[i * row_step];
    }
  }
  return detail::dense_constant(shape, std::move(entries));
}

template <class Number>
nb::object owning_array(Buffer<Number> entries, const Dimensions& dimensions) {
  if (dimensions.empty()) return nb::cast(entries[0]);
  auto* kept = new Buffer<Number>(std::move(entries));
  const nb::capsule owner(kept, [](void* buffer) noexcept { delete static_cast<Buffer<Number>*>(buffer); });
  return nb::ndarray<nb::numpy, Number, nb::f_contig>(kept->data(), dimensions.size(), dimensions.data(), owner).cast();
}

}  // namespace

Shape matrix_shape(const Dimensions& dimensions) {
  if (dimensions.empty()) return {};
  const double cols = std::accumulate(dimensions.begin() + 1, dimensions.end(), 1.0, std::multiplies());
  if (cols > std::numeric_limits<int>::max()) fail<ShapeError>("an array with {} entries in a row is too large", cols);
  return {static_cast<Index>(dimensions[0]), static_cast<Index>(cols)};
}

Expr constant_of(const DenseArray& array) {
  if (array.dtype() == nb::dtype<double>()) return part_of(array, 1, 0);
  if (array.dtype() != nb::dtype<std::complex<double>>())
    throw nb::type_error("a constant is made of a float64 or complex128 array");
  return detail::complex_of(part_of(array, 2, 0), part_of(array, 2, 1));
}

nb::object array_of(Buffer<double> entries, const Dimensions& dimensions) {
  return owning_array(std::move(entries), dimensions);
}

nb::object array_of(const detail::PlainComplexMatrix& parts, const Dimensions& dimensions) {
  Buffer<std::complex<double>> entries(parts.real.entries.size());
  for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = {parts.real.entries[k], parts.imaginary.entries[k]};
  return owning_array(std::move(entries), dimensions);
}

nb::object array_of(const Eigen::MatrixXcd& matrix, bool is_complex, const Dimensions& dimensions) {
  if (!is_complex) return array_of(detail::to_plain(matrix.real()).entries, dimensions);
  return owning_array(Buffer<std::complex<double>>(matrix.data(), matrix.data() + matrix.size()), dimensions);
}

}  // namespace vexity::python
