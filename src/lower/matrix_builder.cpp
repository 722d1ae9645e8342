#include "lower/matrix_builder.hpp"

#include "base/sparse.hpp"

namespace vexity::lower {
namespace {

// Best is an axis that stays in one column. Next is one that stays in one row, so that rows still ascend.
int filling_axis(const Terms& terms) {
  for (const Walk* steady : {&terms.entry, &terms.row}) {
    for (int axis = 0; axis < axes; ++axis) {
      if (terms.extent[axis] >= 4 && !steady->moves(axis)) return axis;
    }
  }
  return terms.inner_axis();
}

int first_row(const Terms& terms) { return terms.row.line({}, 0)[0]; }

void count_block(const Terms& terms, int* counts) {
  const int axis = filling_axis(terms);
  if (terms.may_hold_zeros) {
    terms.for_each(axis, [&](const Term& term) { ++counts[term.entry]; });
    return;
  }
  const int points = terms.extent[axis];
  for_each_line(terms.extent, axis, [&](const Grid& corner) {
    const Line cols = terms.entry.line(corner, axis);
    if (!terms.entry.moves(axis)) {
      counts[cols.start] += points;
    } else if (cols.table_step == 0 && cols.step == 1) {
      for (int* count = counts + cols.start; count < counts + cols.start + points; ++count) ++*count;
    } else {
      for (int i = 0; i < points; ++i) ++counts[cols[i]];
    }
  });
}

VEXITY_WIDE_VECTORS void fill_column(int count, Line rows, double scale, const double* weights, std::ptrdiff_t step,
                                     int* indices, double* values) {
#pragma omp simd
  for (int i = 0; i < count; ++i) indices[i] = rows.start + i * rows.step;
  if (step == 1) {
#pragma omp simd
    for (int i = 0; i < count; ++i) values[i] = scale * weights[i];
  } else {
    for (int i = 0; i < count; ++i) values[i] = scale * weights[i * step];
  }
}

void fill_block(const Terms& terms, int* next, int* indices, double* values) {
  const int axis = filling_axis(terms);
  const int points = terms.extent[axis];
  const double scale = terms.has_parameters() ? 0 : terms.scale;
  const double* weights = terms.weight_table();
  const bool skips_zeros = terms.may_hold_zeros;
  for_each_line(terms.extent, axis, [&](const Grid& corner) {
    const Line rows = terms.row.line(corner, axis);
    const Line cols = terms.entry.line(corner, axis);
    const Line places = terms.weight.line(corner, axis);
    const bool strided = !skips_zeros && rows.table_step == 0 && places.table_step == 0 && cols.table_step == 0;
    if (strided && cols.step == 0) {
      const int at = std::exchange(next[cols.start], next[cols.start] + points);
      fill_column(points, rows, scale, weights + places.start, places.step, indices + at, values + at);
    } else if (strided && places.step == 0) {
      const double value = scale * weights[places.start];
      for (int i = 0, row = rows.start, col = cols.start; i < points; ++i, row += rows.step, col += cols.step) {
        const int at = next[col]++;
        indices[at] = row;
        values[at] = value;
      }
    } else {
      for (int i = 0; i < points; ++i) {
        const double weight = weights[places[i]];
        if (skips_zeros && weight == 0) continue;
        const int at = next[cols[i]]++;
        indices[at] = rows[i];
        values[at] = scale * weight;
      }
    }
  });
}

}  // namespace

void MatrixBuilder::add(Terms terms) {
  if (terms.count() > 16) {
    blocks_.push_back(std::move(terms));
  } else {
    terms.for_each([&](const Term& term) { singles_.push_back(term); });
  }
}

SparseMatrix MatrixBuilder::finish(int rows, int cols, Tape& tape, Target target) {
  std::int64_t total = std::ssize(singles_);
  for (const Terms& block : blocks_) total += block.count();
  checked_count(total, "non-zeros");
  SparseMatrix matrix;
  matrix.rows = rows;
  matrix.cols = cols;
  // Column j is counted at j + 2 and filled from j + 1, which then holds its end.
  matrix.starts.assign(std::size_t{2} + cols, 0);
  if (total == 0) {
    matrix.starts.pop_back();
    return matrix;
  }
  int* next = matrix.starts.data() + 1;
  for (const Term& term : singles_) ++next[term.entry + 1];
  for (const Terms& block : blocks_) count_block(block, next + 1);
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.indices.resize(matrix.starts.back());
  matrix.values.resize(matrix.starts.back());
  matrix.starts.pop_back();

  // Filling from the top down leaves most columns sorted.
  if (!std::ranges::is_sorted(blocks_, {}, first_row)) std::ranges::stable_sort(blocks_, {}, first_row);
  auto single = singles_.begin();
  const auto fill_singles_above = [&](int row) {
    for (; single != singles_.end() && single->row < row; ++single) {
      const int at = next[single->entry]++;
      matrix.indices[at] = single->row;
      matrix.values[at] = single->slot == Tape::one ? single->weight : 0;
    }
  };
  for (const Terms& block : blocks_) {
    fill_singles_above(first_row(block));
    fill_block(block, next, matrix.indices.data(), matrix.values.data());
  }
  fill_singles_above(rows);
  sort_and_merge_columns(matrix);

  int place = 0;
  const auto record = [&](const Term& term) {
    const int* indices = matrix.indices.data();
    const int begin = matrix.starts[term.entry];
    const int end = matrix.starts[term.entry + 1];
    ++place;
    if (place < begin || place >= end || indices[place] != term.row) {
      place = static_cast<int>(std::lower_bound(indices + begin, indices + end, term.row) - indices);
    }
    tape.add_to(target, place, term.weight, term.slot);
  };
  for (const Term& term : singles_) {
    if (term.slot != Tape::one) record(term);
  }
  for (const Terms& block : blocks_) {
    if (block.has_parameters()) block.for_each(filling_axis(block), record);
  }
  return matrix;
}

void add_to_vector(const Terms& terms, Span vector, Tape& tape, Target target) {
  if (terms.has_parameters()) {
    terms.for_each([&](const Term& term) { tape.add_to(target, term.row, term.weight, term.slot); });
    return;
  }
  const int axis = terms.inner_axis();
  const int points = terms.extent[axis];
  const double* weights = terms.weight_table();
  const double scale = terms.scale;
  for_each_line(terms.extent, axis, [&](const Grid& corner) {
    const Line rows = terms.row.line(corner, axis);
    const Line places = terms.weight.line(corner, axis);
    if (rows.table_step == 0 && rows.step == 1 && places.table_step == 0 && places.step == 1) {
      double* out = &vector[rows.start];
      const double* in = weights + places.start;
#pragma omp simd
      for (int i = 0; i < points; ++i) out[i] += scale * in[i];
    } else {
      for (int i = 0; i < points; ++i) vector[rows[i]] += scale * weights[places[i]];
    }
  });
}

}  // namespace vexity::lower
