#include <cmath>

#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "linalg/vectors.hpp"
#include "presolve/ruiz.hpp"
#include "solvers/builtin/standard_form.hpp"

namespace vexity::builtin {
namespace {

// The geometric mean of the magnitudes that are not zero, which a few huge limits cannot pull far.
double typical_magnitude(ConstSpan values) {
  double exponents = 0;
  int count = 0;
  for (const double value : values) {
    if (value == 0) continue;
    exponents += std::ilogb(value);
    ++count;
  }
  return count == 0 ? 0 : std::exp2(exponents / count);
}

}  // namespace

void StandardForm::rescale(ConstSpan rows, ConstSpan cols) {
  for (int j = 0; j < variables(); ++j) {
    for (int k = P.starts[j]; k < P.starts[j + 1]; ++k) P.values[k] *= cols[P.indices[k]] * cols[j];
    for (int k = A.starts[j]; k < A.starts[j + 1]; ++k) A.values[k] *= rows[A.indices[k]] * cols[j];
    q[j] *= cols[j];
    column_scale[j] *= cols[j];
  }
  for (int i = 0; i < this->rows(); ++i) {
    b[i] *= rows[i];
    row_scale[i] *= rows[i];
  }
}

void StandardForm::equilibrate(bool keep_scales) {
  if (keep_scales) {
    for (int i = 0; i < rows(); ++i) row_work_[i] = row_scale[i] * unit_;
    for (int j = 0; j < variables(); ++j) column_work_[j] = column_scale[j] / unit_;
  }
  std::fill(column_scale.begin(), column_scale.end(), 1.0);
  std::fill(row_scale.begin(), row_scale.end(), 1.0);
  if (keep_scales) rescale(row_work_, column_work_);
  const Span row_size = row_work_;
  const Span column_size = column_work_;

  // Ruiz's method on [P A'; A 0]. A bound can follow any scale of its variable, so it has no say.
  for (int pass = 0; pass < 10; ++pass) {
    if (presolve::ruiz_factors(P, A, bound_rows, curved_cones, linear_rows, row_size, column_size) < 1.5) break;
    rescale(row_size, column_size);
  }

  std::fill(row_size.begin(), row_size.end(), 1.0);
  std::fill(column_size.begin(), column_size.end(), 1.0);
  for_each_entry(A, [&](int row, int /*col*/, double value) {
    if (row < bound_rows && value != 0) row_size[row] = 1 / std::abs(value);
  });
  rescale(row_size, column_size);

  // Units for x and for the objective in which solution and duals are likely to be near 1.
  const double unit = unit_ = std::max(1.0, typical_magnitude(b));
  double cost = std::max(typical_magnitude(q), unit * typical_magnitude(P.values));
  if (cost == 0) cost = 1;
  linalg::scale(1 / unit, b);
  linalg::scale(1 / unit, row_scale);
  linalg::scale(unit, column_scale);
  linalg::scale(1 / cost, q);
  linalg::scale(unit / cost, P.values);
  cost_scale = 1 / (unit * cost);
}

}  // namespace vexity::builtin
