#include "atoms/library.hpp"

#include "expr/printer.hpp"

namespace vexity::detail {

Shape EntrywiseAtom::shape(Args args) const {
  const Expr* widest = args.data();
  for (const Expr& argument : args) {
    common_shape(name(), *widest, argument);
    if (widest->shape().is_scalar()) widest = &argument;
  }
  return widest->shape();
}

void EntrywiseAtom::evaluate(const Operands& args, Result result) const {
  for (Index k = 0; k < result.size(); ++k) result(k) = value(args, k);
}

void ColumnAtom::evaluate(const Operands& args, Result result) const {
  const Index rows = args[0].shape.rows;
  for (Index j = 0; j < result.size(); ++j) result(j) = value(Column(args[0].data + j * rows, rows), args);
}

Expr columns_along(const Expr& X, Axis axis) {
  if (axis == Axis::all) return as_column(X);
  return axis == each_row ? X.transpose() : X;
}

Expr reduced(std::string name, std::vector<Expr> args, const std::vector<double>& settings, Axis axis,
             const Expr& row) {
  std::string suffix;
  for (const double setting : settings) suffix += fmt::format("{}{:g}", suffix.empty() ? "" : ", ", setting);
  if (axis != Axis::all) suffix += (suffix.empty() ? "" : ", ") + axis_name(axis);
  return named_call(std::move(name), std::move(args), std::move(suffix), axis == each_row ? row.transpose() : row);
}

Expr reduce(std::shared_ptr<const Atom> atom, std::vector<Expr> args, Axis axis) {
  if (axis == Axis::all && args[0].cols() == 1) return call(std::move(atom), std::move(args));
  require_real(atom->name(), args[0]);
  std::vector<Expr> arranged = args;
  arranged[0] = columns_along(args[0], axis);
  const Expr row = call(atom, std::move(arranged));
  return reduced(atom->name(), std::move(args), atom->settings().value_or(std::vector<double>()), axis, row);
}

Axis running_axis(std::string_view function, const Expr& X, Axis axis) {
  if (axis != Axis::all) return axis;
  if (!X.shape().is_vector()) {
    fail<ShapeError>("{} of a matrix needs each_row or each_column, and {} is {}", function, brief(X),
                     to_string(X.shape()));
  }
  return X.cols() == 1 ? each_column : each_row;
}

Expr real_columns(const Expr& X) { return X.is_complex() ? vstack(real_part(X), imaginary_part(X)) : X; }

Expr real_embedding(const Expr& X) {
  const Expr re = real_part(X);
  const Expr im = imaginary_part(X);
  return vstack(hstack(re, -im), hstack(im, re));
}

void require_square(std::string_view function, const Expr& X) {
  if (X.shape().is_square()) return;
  fail<ShapeError>("{} needs a square matrix, but {} is {}", function, brief(X), to_string(X.shape()));
}

void require_vector(std::string_view function, const Expr& x) {
  if (x.shape().is_vector()) return;
  fail<ShapeError>("{} needs a vector, but {} is {}", function, brief(x), to_string(x.shape()));
}

void require_entries(std::string_view function, const Expr& X, Axis axis) {
  if ((axis == each_row || X.rows() > 0) && (axis == each_column || X.cols() > 0)) return;
  fail<ShapeError>("{} needs at least one entry, but {} is {}", function, brief(X), to_string(X.shape()));
}

void require_constant(std::string_view function, std::string_view role, const Expr& x) {
  if (x.curvature() == Curvature::constant) return;
  fail<ValueError>("the {} of {} must be constant, but {} holds a variable (rule T10)", role, function, brief(x));
}

}  // namespace vexity::detail
