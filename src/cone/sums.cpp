#include "cone/sums.hpp"

#include "base/lanes.hpp"

namespace vexity {
namespace {

struct SumsView {
  explicit SumsView(Sums& sums) : value(sums.value.data()), magnitude(sums.magnitude.data()) {}

  double* value;
  double* magnitude;
};

// Adds `sign` times Mx to the rows, and M'z to the columns. For a symmetric M both are the same sums, and the diagonal
// counts once. Four entries in consecutive rows are taken as one vector, since stages and dense data have many such.
VEXITY_WIDE_VECTORS void add_terms_of(const CscMatrix& M, bool is_symmetric, double sign, const double* x,
                                      const double* z, SumsView rows, SumsView cols) {
  const int* indices = M.indices.data();
  const double* values = M.values.data();
  for (int col = 0; col < M.cols; ++col) {
    const double factor = sign * x[col];
    int end = M.starts[col + 1];
    double sum = 0;
    if (is_symmetric && end > M.starts[col] && indices[end - 1] == col) sum = values[--end] * z[col];
    double magnitude = std::abs(sum);
    Lanes sums{};
    Lanes magnitudes{};
    for (int k = M.starts[col]; k < end;) {
      const int row = indices[k];
      if (k + lanes <= end && indices[k + lanes - 1] == row + lanes - 1) {
        const Lanes down = *lanes_at(values + k) * factor;
        const Lanes across = *lanes_at(values + k) * *lanes_at(z + row);
        *lanes_at(rows.value + row) += down;
        *lanes_at(rows.magnitude + row) += down > -down ? down : -down;
        sums += across;
        magnitudes += across > -across ? across : -across;
        k += lanes;
      } else {
        const double down = values[k] * factor;
        const double across = values[k] * z[row];
        rows.value[row] += down;
        rows.magnitude[row] += std::abs(down);
        sum += across;
        magnitude += std::abs(across);
        ++k;
      }
    }
    cols.value[col] += sum + sum_of(sums);
    cols.magnitude[col] += magnitude + sum_of(magnitudes);
  }
}

}  // namespace

void Sums::add_symmetric_product(const CscMatrix& P, ConstSpan x) {
  add_terms_of(P, true, 1, x.data(), x.data(), SumsView(*this), SumsView(*this));
}

double add_up_terms(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& rows, Sums& cols) {
  rows.clear();
  cols.clear();
  cols.add_symmetric_product(program.P, x);
  const double varying_part = 0.5 * linalg::dot(x, cols.value) + linalg::dot(x, program.q);
  for (int j = 0; j < length(x); ++j) cols.add(j, program.q[j]);
  add_terms_of(program.A, false, -1, x.data(), z.data(), SumsView(rows), SumsView(cols));
  for (int row = 0; row < length(z); ++row) rows.add(row, program.b[row] != infinity ? program.b[row] : 0);
  return varying_part;
}

}  // namespace vexity
