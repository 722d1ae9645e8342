#include "linalg/definiteness.hpp"

#include "base/sparse.hpp"
#include "linalg/ldl.hpp"
#include "linalg/vectors.hpp"

namespace vexity::linalg {

bool is_semidefinite(const CscMatrix& upper, double sign, double slack) {
  const double size = largest(upper.values);
  if (size == 0) return true;
  Vector margins(upper.cols, slack * size);
  for_each_entry(upper, [&](int row, int col, double value) {
    margins[col] += row == col ? sign * value : -std::abs(value);
    if (row != col) margins[row] -= std::abs(value);
  });
  // Diagonal dominance settles it without a factorization.
  if (std::ranges::min(margins) >= 0) return true;
  std::vector<Place> places;
  Vector values;
  for_each_entry(upper, [&](int row, int col, double value) {
    places.push_back({row, col});
    values.push_back(sign * value / size);
  });
  for (int k = 0; k < upper.cols; ++k) {
    places.push_back({k, k});
    values.push_back(slack);
  }
  return analyse_ldl(places, Vector(upper.cols, 1.0))->factor(values, {}) == 0;
}

}  // namespace vexity::linalg
