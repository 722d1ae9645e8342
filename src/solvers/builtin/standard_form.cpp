#include "solvers/builtin/standard_form.hpp"

#include <cmath>

#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "linalg/vectors.hpp"

namespace vexity::builtin {
namespace {

// Calls visit(fixed, coefficient, right-hand side) for each row that the bounds of a variable become.
template <class Visit>
void for_each_bound(const ConeProgram& program, int variable, Visit visit) {
  const double lower = program.lower_bound(variable);
  const double upper = program.upper_bound(variable);
  if (lower == upper) {
    visit(true, 1.0, upper);
    return;
  }
  if (lower > -infinity) visit(false, -1.0, -lower);
  if (upper < infinity) visit(false, 1.0, upper);
}

}  // namespace

StandardForm::StandardForm(const ConeProgram& program) : P(program.P), row_of_(program.rows()) {
  const int n = program.variables();
  const int m = number_rows(program);
  if (P.cols == 0) P = CscMatrix(n, n);
  A = CscMatrix(m, n);
  A.indices.reserve(checked_count(std::int64_t{program.A.nonzeros()} + m - program.rows(), "non-zeros"));
  int next_bound = 0;
  int next_fixed = first_fixed_row_;
  for (int j = 0; j < n; ++j) {
    for (int k = program.A.starts[j]; k < program.A.starts[j + 1]; ++k) {
      A.indices.push_back(row_of_[program.A.indices[k]]);
    }
    for_each_bound(program, j, [&](bool fixed, double /*coefficient*/, double /*limit*/) {
      A.indices.push_back(fixed ? next_fixed++ : next_bound++);
    });
    A.starts[j + 1] = length(A.indices);
  }
  A.values.resize(A.nonzeros());
  for (Vector* v : {&q, &column_scale, &column_work_}) v->resize(n);
  for (Vector* v : {&b, &row_scale, &row_work_}) v->resize(m);
}

int StandardForm::number_rows(const ConeProgram& program) {
  std::int64_t bounds = 0;
  int fixed_variables = 0;
  for (int j = 0; j < program.variables(); ++j) {
    for_each_bound(program, j,
                   [&](bool fixed, double /*coefficient*/, double /*limit*/) { fixed ? ++fixed_variables : ++bounds; });
  }
  checked_count(bounds + fixed_variables + program.rows(), "rows and bounds");
  std::vector<int> entries(program.rows(), 0);
  for (const int row : program.A.indices) ++entries[row];

  int next = static_cast<int>(bounds);
  const auto number = [&](ConeKind kind, auto wanted) {
    for_each_run(program.cones, [&](const Cone& cone, int first) {
      if (cone.kind != kind) return;
      if (!is_linear(kind)) curved_cones.push_back(cone);
      for (int row = first; row < first + cone.rows(); ++row) {
        if (wanted(row)) row_of_[row] = next++;
      }
    });
    return next;
  };
  const auto any_row = [](int /*row*/) { return true; };
  bound_rows = number(ConeKind::nonnegative, [&](int row) { return entries[row] == 1; });
  inequality_rows = number(ConeKind::nonnegative, [&](int row) { return entries[row] != 1; });
  first_fixed_row_ = number(ConeKind::zero, any_row);
  linear_rows = next += fixed_variables;
  for (const ConeKind kind : {ConeKind::second_order, ConeKind::exponential, ConeKind::power}) number(kind, any_row);
  first_semidefinite_row = next;
  return number(ConeKind::semidefinite, any_row);
}

void StandardForm::load(const ConeProgram& program, bool keep_scales) {
  linalg::copy(program.P.values, P.values);
  linalg::copy(program.q, q);
  // A row that is switched off becomes 0 <= 1.
  for (int row = 0; row < program.rows(); ++row) b[row_of_[row]] = program.b[row] == infinity ? 1 : program.b[row];
  for (int j = 0, at = 0; j < variables(); ++j) {
    for (int k = program.A.starts[j]; k < program.A.starts[j + 1]; ++k) {
      A.values[at++] = program.b[program.A.indices[k]] == infinity ? 0 : program.A.values[k];
    }
    for_each_bound(program, j, [&](bool /*fixed*/, double coefficient, double limit) {
      b[A.indices[at]] = limit;
      A.values[at++] = coefficient;
    });
  }
  equilibrate(keep_scales);
}

void StandardForm::drop_objective() {
  linalg::set_zero(P.values);
  linalg::set_zero(q);
}

void StandardForm::recover_x(ConstSpan x, double factor, Span original) const {
  for (int j = 0; j < variables(); ++j) original[j] = x[j] * column_scale[j] * factor;
}

void StandardForm::recover_z(const ConeProgram& program, ConstSpan z, double factor, Span original) const {
  factor /= cost_scale;
  for (int row = 0; row < program.rows(); ++row) {
    original[row] = program.b[row] == infinity ? 0 : z[row_of_[row]] * row_scale[row_of_[row]] * factor;
  }
}

}  // namespace vexity::builtin
