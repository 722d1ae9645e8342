#pragma once

#include <vexity/expr/expr.hpp>

#include "binding.hpp"

// Between NumPy's arrays and the matrices of the graph.
//
// An array of the shape (m, ...) is a matrix with m rows, which holds its entries in Fortran's order. So a vector is a
// column, a matrix is itself, and a (2, 3, 4) array is a 2 x 12 matrix.

namespace vexity::python {

using Dimensions = std::vector<std::size_t>;

/// Of float64 or complex128, with any dimensions and strides.
using DenseArray = nb::ndarray<nb::ro, nb::device::cpu>;
template <class Number>
using List = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

Shape matrix_shape(const Dimensions& dimensions);

/// Copies the numbers once, straight from where they are.
Expr constant_of(const DenseArray& array);

/// An array that owns the numbers, or a float if it has no dimension.
nb::object array_of(Buffer<double> entries, const Dimensions& dimensions);
/// The same for complex numbers.
nb::object array_of(const detail::PlainComplexMatrix& parts, const Dimensions& dimensions);

/// Only the real part, unless it `is_complex`.
nb::object array_of(const Eigen::MatrixXcd& matrix, bool is_complex, const Dimensions& dimensions);

template <class Number>
Buffer<Number> buffer_of(const List<Number>& list) {
  return {list.data(), list.data() + list.size()};
}

/// A read-only view, which keeps `owner` alive.
template <class Numbers>
nb::object view_of(const Numbers& numbers, nb::handle owner) {
  using View = nb::ndarray<nb::numpy, const typename Numbers::value_type, nb::ndim<1>>;
  return View(numbers.data(), {numbers.size()}, owner).cast();
}

}  // namespace vexity::python
