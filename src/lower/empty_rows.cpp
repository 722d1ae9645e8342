#include "lower/empty_rows.hpp"

#include "base/sparse.hpp"
#include "cone/cones.hpp"

namespace vexity::lower {

void clear_noise_of_empty_rows(ConeProgram& program, std::span<const int> first_rows, Span scratch) {
  const Span largest_coefficient = scratch;
  std::ranges::fill(largest_coefficient, 0.0);
  for_each_entry(program.A, [&](int row, int /*col*/, double value) {
    largest_coefficient[row] = std::max(largest_coefficient[row], std::abs(value));
  });
  for_each_run(program.cones, [&](const Cone& cone, int first) {
    if (!is_linear(cone.kind)) std::fill_n(largest_coefficient.begin() + first, cone.rows(), infinity);
  });
  for (std::size_t k = 0; k + 1 < first_rows.size(); ++k) {
    EmptyRowNoise rule;
    for (int row = first_rows[k]; row < first_rows[k + 1]; ++row) rule.see(program.b[row]);
    for (int row = first_rows[k]; row < first_rows[k + 1]; ++row) {
      if (largest_coefficient[row] == 0 && rule.is_noise(program.b[row])) program.b[row] = 0;
    }
  }
}

}  // namespace vexity::lower
