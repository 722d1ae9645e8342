#include "linalg/updated_qr.hpp"

#include "base/invariant.hpp"
#include "linalg/small_kernels.hpp"

namespace vexity::linalg {
namespace {

// A smaller square counts as 0, since its inverse could overflow.
constexpr double least_square = 1e-290;

/// The rows of R, each with that of Q' at the distance `to_q`.
struct QrRows {
  double* const* rows;
  int to_q;
  int order;

  // Both rows of R must be 0 before the column `first`.
  [[gnu::always_inline]] void rotate(int upper_row, int lower_row, double c, double s, int first) const {
    double* const a = rows[upper_row];
    double* const b = rows[lower_row];
    const auto turn = [&](int i) __attribute__((always_inline)) {
      const Lanes upper = *lanes_at(a + i);
      const Lanes lower = *lanes_at(b + i);
      *lanes_at(a + i) = c * upper + s * lower;
      *lanes_at(b + i) = c * lower - s * upper;
    };
    for (int i = small::vector_start(first); i < order; i += lanes) turn(i);
    for (int i = to_q; i < to_q + order; i += lanes) turn(i);
  }

  // The Givens rotation that clears an entry of R with the pivot above it.
  [[gnu::always_inline]] void clear(int row, int col) const {
    const double pivot = rows[col][col];
    const double entry = rows[row][col];
    if (const double squares = pivot * pivot + entry * entry; entry != 0 && squares > least_square) {
      // The root and the inverse can be computed side by side.
      const double inverse_root = std::sqrt(squares) * (1 / squares);
      rotate(col, row, pivot * inverse_root, entry * inverse_root, col);
    }
    rows[row][col] = 0;
  }
};

// The last row of S has been put below R, and its column is yet to be multiplied by Q'.
VEXITY_WIDE_VECTORS void absorb_last_row(QrRows qr) {
  const int last = qr.order - 1;
  for (int i = 0; i < last; ++i) qr.rows[i][last] = small::dot(qr.rows[i] + qr.to_q, qr.rows[last], 0, last);
  for (int i = 0; i < last; ++i) qr.clear(last, i);
}

// Afterwards only the first row of Q' has a share in that row of S, and R has entries one place below its diagonal.
VEXITY_WIDE_VECTORS void isolate_row(QrRows qr, int index) {
  // The rotations follow from the running length of that column of Q', so none has to wait for the one before.
  double gathered = qr.rows[qr.order - 1][qr.to_q + index];
  double squares = gathered * gathered;
  for (int i = qr.order - 1; i > 0; --i) {
    const double entry = qr.rows[i - 1][qr.to_q + index];
    const bool is_clear = !(squares > least_square);
    squares += entry * entry;
    const double length = is_clear ? entry : std::sqrt(squares);
    if (!is_clear) qr.rotate(i - 1, i, entry / length, gathered / length, i - 1);
    gathered = length;
  }
}

VEXITY_WIDE_VECTORS void clear_below_diagonal(QrRows qr, int first) {
  for (int i = first; i + 1 < qr.order; ++i) qr.clear(i + 1, i);
}

// Solves R x = b for the rows above `end`. On entry x is 0 in those rows and in its padding.
VEXITY_WIDE_VECTORS void substitute_upwards(QrRows qr, const double* b, int end, double* x) {
  for (int i = end - 1; i >= 0; --i) {
    const double* row = qr.rows[i];
    const int next_vector = small::padded(i + 1);
    double sum = b[i] - small::dot(row, x, next_vector, qr.order);
    for (int j = next_vector - 1; j > i; --j) sum -= row[j] * x[j];
    x[i] = sum * (1 / row[i]);
  }
}

VEXITY_WIDE_VECTORS void multiply_by_transposed_q(QrRows qr, const double* b, double* product) {
  for (int i = 0; i < qr.order; ++i) product[i] = small::dot(qr.rows[i] + qr.to_q, b, 0, qr.order);
}

}  // namespace

// An odd number of vectors in a row keeps the rows from falling on the same sets of the cache.
UpdatedQr::UpdatedQr(int capacity)
    : stride_(small::padded(capacity) | lanes),
      storage_(std::size_t{2} * stride_ * capacity),
      rows_(capacity),
      work_(stride_) {
  for (int i = 0; i < capacity; ++i) rows_[i] = storage_.data() + std::ptrdiff_t{2} * stride_ * i;
}

void UpdatedQr::append(ConstSpan column) {
  VEXITY_INVARIANT(length(column) == order_ + 1 && order_ < capacity());
  const int last = order_++;
  const int end = small::padded(order_);
  for (int i = 0; i < last && last == small::vector_start(last); ++i) {
    std::fill_n(row_of_r(i) + last, lanes, 0.0);
    std::fill_n(row_of_q(i) + last, lanes, 0.0);
  }
  std::fill(std::ranges::copy(column, row_of_r(last)).out, row_of_r(last) + end, 0.0);
  std::fill_n(row_of_q(last), end, 0.0);
  row_of_q(last)[last] = 1;
  absorb_last_row({rows_.data(), stride_, order_});
}

void UpdatedQr::remove(int index) {
  isolate_row({rows_.data(), stride_, order_}, index);
  std::rotate(rows_.begin(), rows_.begin() + 1, rows_.begin() + order_);
  --order_;
  for (int i = 0; i < order_; ++i) {
    for (double* row : {row_of_r(i), row_of_q(i)}) *std::copy(row + index + 1, row + order_ + 1, row + index) = 0;
  }
  clear_below_diagonal({rows_.data(), stride_, order_}, index);
}

int UpdatedQr::least_pivot_row() const {
  const double least = least_pivot();
  int row = 0;
  while (row + 1 < order_ && std::abs(rows_[row][row]) != least) ++row;
  return row;
}

double UpdatedQr::least_pivot() const {
  double least = infinity;
  for (int i = 0; i < order_; ++i) least = std::min(least, std::abs(rows_[i][i]));
  return least;
}

void UpdatedQr::solve(Span x) {
  const QrRows qr{rows_.data(), stride_, order_};
  std::fill(std::ranges::copy(x, work_.begin()).out, work_.begin() + small::padded(order_), 0.0);
  multiply_by_transposed_q(qr, work_.data(), x.data());
  std::fill_n(work_.begin(), order_, 0.0);
  substitute_upwards(qr, x.data(), order_, work_.data());
  std::copy_n(work_.begin(), order_, x.begin());
}

void UpdatedQr::null_vector(Span x) {
  const int row = least_pivot_row();
  std::ranges::fill(x, 0.0);
  std::fill_n(work_.begin(), small::padded(order_), 0.0);
  work_[row] = 1;
  substitute_upwards({rows_.data(), stride_, order_}, x.data(), row, work_.data());
  std::copy_n(work_.begin(), order_, x.begin());
}

}  // namespace vexity::linalg
