#include "grouped_rows.hpp"

#include <numeric>

#include "base/sparse.hpp"
#include "cone/cones.hpp"

namespace vexity::python {
namespace {

constexpr std::array order_of_cones = {ConeKind::zero,         ConeKind::nonnegative, ConeKind::second_order,
                                       ConeKind::semidefinite, ConeKind::exponential, ConeKind::power};

std::size_t rank_of(const Cone& cone) { return std::ranges::find(order_of_cones, cone.kind) - order_of_cones.begin(); }

bool has_finite(const Buffer<double>& bounds) {
  return std::ranges::any_of(bounds, [](double bound) { return std::isfinite(bound); });
}

/// Where each row goes.
struct RowOrder {
  RowOrder(const ConeProgram& program, int bounds, bool by_lower_triangles)
      : new_row(program.rows()), rank(program.rows()) {
    int next = 0;
    for (const ConeKind kind : order_of_cones) {
      for_each_run(program.cones, [&](const Cone& cone, int first) {
        if (cone.kind != kind) return;
        cones.push_back(cone);
        std::fill_n(rank.begin() + first, cone.rows(), rank_of(cone));
        std::iota(new_row.begin() + first, new_row.begin() + first + cone.rows(), next);
        if (kind == ConeKind::semidefinite && by_lower_triangles) transpose_triangles(cone, first, next);
        next += cone.rows();
      });
      if (kind != ConeKind::nonnegative || bounds == 0) continue;
      cones.push_back({kind, bounds});
      first_bound = std::exchange(next, next + bounds);
    }
  }

  void transpose_triangles(const Cone& cone, int first, int next) {
    for (int matrix = 0; matrix < cone.count; ++matrix, first += cone.rows_each()) {
      for (int i = 0; i < cone.dimension; ++i) {
        for (int j = i; j < cone.dimension; ++j) new_row[first + triangle_index(i, j)] = next++;
      }
    }
  }

  Buffer<int> new_row;
  Buffer<std::uint8_t> rank;
  std::vector<Cone> cones;
  int first_bound = 0;
};

}  // namespace

bool has_grouped_rows(const ConeProgram& program, bool by_lower_triangles) {
  return std::ranges::is_sorted(program.cones, {}, rank_of) && !has_finite(program.lower) &&
         !has_finite(program.upper) && !(by_lower_triangles && program.has(ConeKind::semidefinite));
}

CscMatrix with_both_triangles(const CscMatrix& upper) {
  const CscMatrix lower = transposed(upper);
  CscMatrix both(upper.rows, upper.cols);
  both.indices.reserve(2 * upper.indices.size());
  both.values.reserve(2 * upper.values.size());
  const auto append = [&](const CscMatrix& part, int begin, int end) {
    both.indices.insert(both.indices.end(), part.indices.begin() + begin, part.indices.begin() + end);
    both.values.insert(both.values.end(), part.values.begin() + begin, part.values.begin() + end);
  };
  for (int j = 0; j < upper.cols; ++j) {
    const int end = upper.starts[j + 1];
    const bool has_diagonal = end > upper.starts[j] && upper.indices[end - 1] == j;
    append(upper, upper.starts[j], has_diagonal ? end - 1 : end);
    append(lower, lower.starts[j], lower.starts[j + 1]);
    both.starts[j + 1] = checked_count(std::ssize(both.indices), "non-zeros");
  }
  return both;
}

ConeProgram with_grouped_rows(const ConeProgram& program, bool by_lower_triangles) {
  int bounds = 0;
  for (const Buffer<double>* side : {&program.lower, &program.upper})
    bounds += static_cast<int>(std::ranges::count_if(*side, [](double bound) { return std::isfinite(bound); }));
  const RowOrder order(program, bounds, by_lower_triangles);
  ConeProgram result;
  result.cones = order.cones;
  result.b.resize(checked_count(std::int64_t{program.rows()} + bounds, "rows"));
  for (int row = 0; row < program.rows(); ++row) result.b[order.new_row[row]] = program.b[row];

  const CscMatrix& from = program.A;
  CscMatrix& to = result.A = CscMatrix(length(result.b), program.variables());
  to.indices.resize(checked_count(std::int64_t{from.nonzeros()} + bounds, "non-zeros"));
  to.values.resize(to.indices.size());
  int next = 0;
  int bound_row = order.first_bound;
  const auto add_bound = [&](double sign, double limit) {
    if (!std::isfinite(limit)) return;
    result.b[bound_row] = sign * limit;
    to.indices[next] = bound_row++;
    to.values[next++] = sign;
  };
  // Rows of one kind keep their order, so a column stays sorted if its kinds are taken one after the other.
  std::array<bool, order_of_cones.size()> occurs{};
  for (const Cone& cone : program.cones) occurs[rank_of(cone)] = true;
  for (int j = 0; j < from.cols; ++j) {
    for (std::size_t rank = 0; rank < occurs.size(); ++rank) {
      for (int at = from.starts[j]; occurs[rank] && at < from.starts[j + 1]; ++at) {
        if (order.rank[from.indices[at]] != rank) continue;
        to.indices[next] = order.new_row[from.indices[at]];
        to.values[next++] = from.values[at];
      }
      if (order_of_cones[rank] != ConeKind::nonnegative) continue;
      add_bound(-1, program.lower_bound(j));
      add_bound(1, program.upper_bound(j));
    }
    to.starts[j + 1] = next;
  }
  if (by_lower_triangles && program.has(ConeKind::semidefinite)) sort_and_merge_columns(to);
  return result;
}

}  // namespace vexity::python
