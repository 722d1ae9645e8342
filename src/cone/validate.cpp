#include "cone/validate.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "linalg/vectors.hpp"

namespace vexity {
namespace {

void require_length(std::string_view name, int actual, int expected) {
  if (actual != expected) fail<ValueError>("{} has {} entries, but the program needs {}", name, actual, expected);
}

void validate_matrix(std::string_view name, const CscMatrix& matrix, bool upper) {
  if (matrix.rows < 0 || matrix.cols < 0 || length(matrix.starts) != matrix.cols + 1 || matrix.starts[0] != 0 ||
      !std::is_sorted(matrix.starts.begin(), matrix.starts.end()) || length(matrix.indices) != matrix.nonzeros() ||
      length(matrix.values) != matrix.nonzeros()) {
    fail<ValueError>("the column starts of {} do not fit its size and its entries", name);
  }
  for (int col = 0; col < matrix.cols; ++col) {
    int previous = -1;
    for (int k = matrix.starts[col]; k < matrix.starts[col + 1]; previous = matrix.indices[k++]) {
      const int row = matrix.indices[k];
      if (row <= previous || row >= matrix.rows) {
        fail<ValueError>("column {} of {} has row {} out of order or out of range", col, name, row);
      }
      if (upper && row > col) fail<ValueError>("{} has an entry below the diagonal, at ({}, {})", name, row, col);
    }
  }
}

void validate_cone(const Cone& cone) {
  const bool triple = cone.kind == ConeKind::exponential || cone.kind == ConeKind::power;
  if (cone.count < 1 || cone.dimension < 1 || (triple && cone.dimension != 3)) {
    fail<ValueError>("{} {} cones of dimension {} are impossible", cone.count, cone_name(cone.kind), cone.dimension);
  }
  if (cone.rotated && (cone.kind != ConeKind::second_order || cone.dimension < 2))
    fail<ValueError>("a {} cone of dimension {} cannot be rotated", cone_name(cone.kind), cone.dimension);
  if (cone.kind == ConeKind::power && !(cone.exponent > 0 && cone.exponent < 1)) {
    fail<ValueError>("the exponent of a power cone is {}, but must lie strictly between 0 and 1", cone.exponent);
  }
}

}  // namespace

void validate_structure(const ConeProgram& program) {
  const int n = program.variables();
  validate_matrix("A", program.A, false);
  validate_matrix("P", program.P, true);
  if ((program.P.rows != n || program.P.cols != n) && (program.P.rows != 0 || program.P.cols != 0)) {
    fail<ValueError>("P is {} x {}, but there are {} variables", program.P.rows, program.P.cols, n);
  }
  require_length("q", length(program.q), n);
  require_length("b", length(program.b), program.rows());
  if (!program.lower.empty()) require_length("lower", length(program.lower), n);
  if (!program.upper.empty()) require_length("upper", length(program.upper), n);
  double rows = 0;
  for (const Cone& cone : program.cones) {
    validate_cone(cone);
    const double side = cone.dimension;
    rows += cone.count * (cone.kind == ConeKind::semidefinite ? side * (side + 1) / 2 : side);
  }
  if (rows != program.rows()) fail<ValueError>("the cones cover {} rows, but A has {}", rows, program.rows());
  for (const int variable : program.integers) {
    if (variable < 0 || variable >= n) fail<ValueError>("integer variable {} is not among the {}", variable, n);
  }
  if (std::ranges::adjacent_find(program.integers, std::greater_equal<>()) != program.integers.end())
    fail<ValueError>("the integer variables must be listed in ascending order, each once");
}

int first_unusable_row(const ConeProgram& program) {
  int first = program.rows();
  if (!linalg::all_finite(program.A.values)) {
    for_each_entry(program.A, [&](int row, int /*col*/, double value) {
      if (!std::isfinite(value)) first = std::min(first, row);
    });
  }
  if (!linalg::all_finite(program.b)) {
    for_each_run(program.cones, [&](const Cone& cone, int begin) {
      for (int row = begin; row < std::min(first, begin + cone.rows()); ++row) {
        const bool switched_off = cone.kind == ConeKind::nonnegative && program.b[row] == infinity;
        if (!std::isfinite(program.b[row]) && !switched_off) first = row;
      }
    });
  }
  return first < program.rows() ? first : -1;
}

bool has_finite_objective(const ConeProgram& program) {
  return linalg::all_finite(program.P.values) && linalg::all_finite(program.q) && std::isfinite(program.r);
}

void validate_values(const ConeProgram& program) {
  if (!has_finite_objective(program)) fail<ValueError>("the objective holds a NaN or an infinity");
  if (const int row = first_unusable_row(program); row >= 0) {
    fail<ValueError>("row {} holds a NaN, or an infinity other than a limit that cannot bind", row);
  }
  for (int j = 0; j < program.variables(); ++j) {
    if (!(program.lower_bound(j) < infinity && program.upper_bound(j) > -infinity)) {
      fail<ValueError>("variable {} has the bounds [{}, {}]", j, program.lower_bound(j), program.upper_bound(j));
    }
  }
}

}  // namespace vexity
