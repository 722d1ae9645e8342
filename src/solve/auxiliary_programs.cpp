#include "solve/auxiliary_programs.hpp"

#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "cone/membership.hpp"

namespace vexity {
namespace {

void clear_constraints(ConeProgram& program) {
  program.A.starts.assign(1, 0);
  program.A.indices.clear();
  program.A.values.clear();
  program.cones.clear();
}

void append_entry(CscMatrix& A, int row, double value) {
  A.indices.push_back(row);
  A.values.push_back(value);
}

void end_column(CscMatrix& A) { A.starts.push_back(checked_count(std::ssize(A.indices), "non-zeros")); }

void append_column_of(const CscMatrix& source, int j, CscMatrix& A) {
  for (int k = source.starts[j]; k < source.starts[j + 1]; ++k) append_entry(A, source.indices[k], source.values[k]);
}

// Calls visit(row, its negated copy) for each equality.
template <class Visit>
void for_each_equality(const ConeProgram& program, Visit visit) {
  int copy = program.rows();
  for_each_cone(program.cones, [&](const Cone& cone, int row, int /*rows*/) {
    if (cone.kind == ConeKind::zero) visit(row, copy++);
  });
}

void append_column_of_violation(const ConeProgram& program, const Units& units, CscMatrix& A) {
  for_each_cone(program.cones, [&](const Cone& cone, int first, int rows) {
    const auto move = [&](int k, double amount) { append_entry(A, first + k, -amount * units.rows[first + k]); };
    if (cone.kind == ConeKind::exponential) {
      const Triple centre = centre_of(cone);
      move(0, centre[0] - exponential_shift(units, first) * centre[1]);
      for (const int k : {1, 2}) move(k, centre[k]);
      return;
    }
    for_each_tie(cone, 0, rows, [&](int k, Tie tie) {
      if (tie.first == k && !tie.is_mean()) move(k, 1);
    });
  });
  for_each_equality(program, [&](int row, int copy) { append_entry(A, copy, -units.rows[row]); });
}

}  // namespace

void write_least_violation(const ConeProgram& program, const Units& units, ConeProgram& result) {
  const int n = program.variables();
  clear_constraints(result);
  for (const Cone& cone : program.cones)
    result.add_cone(cone.kind == ConeKind::zero ? Cone{ConeKind::nonnegative, cone.rows()} : cone);
  // Until the matrix is done, b holds the row of each equality's copy.
  Buffer<double>& copy_of_row = result.b;
  copy_of_row.assign(program.rows(), -1);
  for_each_equality(program, [&](int row, int copy) { copy_of_row[row] = copy; });
  for (int j = 0; j < n; ++j) {
    append_column_of(program.A, j, result.A);
    for (int k = program.A.starts[j]; k < program.A.starts[j + 1]; ++k) {
      const int copy = static_cast<int>(copy_of_row[program.A.indices[k]]);
      if (copy >= 0) append_entry(result.A, copy, -program.A.values[k]);
    }
    end_column(result.A);
  }
  append_column_of_violation(program, units, result.A);
  end_column(result.A);
  std::ranges::copy(program.b, result.b.begin());
  for_each_equality(program, [&](int row, int /*copy*/) { result.b.push_back(-program.b[row]); });
  result.A.rows = length(result.b);
  result.A.cols = n + 1;
  result.add_cone({ConeKind::nonnegative, result.rows() - program.rows()});

  result.q.assign(n + 1, 0.0);
  result.q[n] = 1;
  result.lower.assign(n + 1, 0.0);
  result.upper.assign(n + 1, infinity);
  for (int j = 0; j < n; ++j) {
    result.lower[j] = program.lower_bound(j);
    result.upper[j] = program.upper_bound(j);
  }
}

void retrieve_least_violation(const ConeProgram& program, Vector& x, Vector& z) {
  for_each_equality(program, [&](int row, int copy) { z[row] -= z[copy]; });
  x.resize(program.variables());
  z.resize(program.rows());
}

// The rows are those of A, then Px = 0, and then the sides of the box, which change with the units and so cannot be
// bounds.
void write_steepest_ray(const ConeProgram& program, const Units& units, ConeProgram& result) {
  const int n = program.variables();
  const CscMatrix& P = program.P;
  const int first_of_box = program.rows() + (P.nonzeros() > 0 ? n : 0);
  result.q.assign(program.q.begin(), program.q.end());
  result.b.assign(first_of_box, 0.0);
  for (int row = 0; row < program.rows(); ++row) result.b[row] = program.b[row] == infinity ? infinity : 0;
  result.lower.resize(n);
  result.upper.resize(n);
  for (int j = 0; j < n; ++j) {
    result.lower[j] = program.lower_bound(j) == -infinity ? -infinity : 0;
    result.upper[j] = program.upper_bound(j) == infinity ? infinity : 0;
  }
  const auto for_each_new_entry = [&](auto visit) {
    for_each_entry(program.A, visit);
    for_each_entry(P, [&](int row, int col, double value) {
      visit(program.rows() + row, col, value);
      if (row != col) visit(program.rows() + col, row, value);
    });
    for (int j = 0, row = first_of_box; j < n; ++j) {
      if (result.lower[j] < 0) visit(row++, j, -1.0);
      if (result.upper[j] > 0) visit(row++, j, 1.0);
    }
  };
  // Each column gets its rows in ascending order. While it is filled, `starts` is one place ahead.
  CscMatrix& A = result.A;
  A.starts.assign(n + 2, 0);
  for_each_new_entry([&](int /*row*/, int col, double /*value*/) { ++A.starts[col + 2]; });
  for (int j = 2; j < n + 2; ++j) A.starts[j] = checked_count(std::int64_t{A.starts[j]} + A.starts[j - 1], "non-zeros");
  A.indices.resize(A.starts.back());
  A.values.resize(A.starts.back());
  for_each_new_entry([&](int row, int col, double value) {
    const int place = A.starts[col + 1]++;
    A.indices[place] = row;
    A.values[place] = value;
    if (row >= first_of_box) result.b.push_back(units.variables[col]);
  });
  A.starts.pop_back();
  A.rows = length(result.b);
  A.cols = n;
  result.cones = program.cones;
  result.add_cone({ConeKind::zero, first_of_box - program.rows()});
  result.add_cone({ConeKind::nonnegative, A.rows - first_of_box});
}

}  // namespace vexity
