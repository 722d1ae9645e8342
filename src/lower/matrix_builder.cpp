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
  return terms.inner_axis(terms.entry);
}

// Calls visit(column, first, end) for each run of points in one column, so that its counter is touched only once.
template <class Visit>
void for_each_column_run(Line cols, int points, Visit visit) {
  const bool is_list = cols.step == 0 && cols.table_step == 1;
  for (int first = 0, end = 1; first < points; first = end++) {
    const int col = cols[first];
    if (is_list) {
      const auto differs = [listed = cols.table[first]](int other) { return other != listed; };
      end = static_cast<int>(std::find_if(cols.table + end, cols.table + points, differs) - cols.table);
    }
    while (end < points && cols[end] == col) ++end;
    visit(col, first, end);
  }
}

// Judged from a sample, since either way of filling is right for any line.
bool has_long_runs(Line cols, int points) {
  if (cols.table_step == 0 || points < 16) return false;
  int repeats = 0;
  for (int k = 0; k < 8; ++k) repeats += cols[points / 8 * k] == cols[points / 8 * k + 1] ? 1 : 0;
  return repeats >= 6;
}

void count_block(const Terms& terms, int* counts) {
  const int axis = filling_axis(terms);
  const int points = terms.extent[axis];
  const double* weights = terms.weight_table();
  for_each_line(terms.extent, axis, [&](const Grid& corner) {
    const Line cols = terms.entry.line(corner, axis);
    if (terms.may_hold_zeros) {
      const Line places = terms.weight.line(corner, axis);
      for (int i = 0; i < points; ++i) counts[cols[i]] += weights[places[i]] != 0 ? 1 : 0;
    } else if (!terms.entry.moves(axis)) {
      counts[cols.start] += points;
    } else if (cols.table_step == 0 && cols.step == 1) {
      int* first = counts + cols.start;
      for (int i = 0; i < points; ++i) ++first[i];
    } else if (has_long_runs(cols, points)) {
      for_each_column_run(cols, points, [&](int col, int first, int end) { counts[col] += end - first; });
    } else {
      for (int i = 0; i < points; ++i) ++counts[cols[i]];
    }
  });
}

/// Where the terms of one line come from.
struct LineSource {
  Line rows;
  Line cols;
  Line places;
  const double* weights;
  double scale;
};

// The points from `first` on, which lie in one column.
VEXITY_WIDE_VECTORS void fill_column(const LineSource& line, int first, int count, int* indices, double* values) {
  const auto [rows, cols, places, weights, scale] = line;
  const int top = rows.start + first * rows.step;
  if (rows.table_step == 0) {
    for (int i = 0, row = rows[first]; i < count; ++i, row += rows.step) indices[i] = row;
  } else if (rows.table_step == 1) {
    for (int i = 0; i < count; ++i) indices[i] = top + i * rows.step + rows.factor * rows.table[first + i];
  } else {
    for (int i = 0; i < count; ++i) indices[i] = rows[first + i];
  }
  const double* next = weights + places[first];
  if (places.table_step != 0) {
    for (int i = 0; i < count; ++i) values[i] = scale * weights[places[first + i]];
  } else if (places.step == 1) {
    for (int i = 0; i < count; ++i) values[i] = scale * next[i];
  } else {
    for (int i = 0; i < count; ++i) values[i] = scale * next[std::ptrdiff_t{i} * places.step];
  }
}

// Each point goes to another column. Places are taken for a batch first, so that no write waits for a counter.
void fill_across(const LineSource& line, int points, int* next, int* indices, double* values) {
  const auto [rows, cols, places, weights, scale] = line;
  constexpr int batch = 128;
  std::array<int, batch> at;
  for (int first = 0; first < points; first += batch) {
    const int count = std::min(batch, points - first);
    if (cols.table_step == 0 && cols.step == 1) {
      int* counters = next + cols[first];
      for (int i = 0; i < count; ++i) at[i] = counters[i]++;
    } else {
      for (int i = 0; i < count; ++i) at[i] = cols[first + i];
      for (int i = 0; i < count; ++i) {
        at[i] = next[at[i]]++;
        __builtin_prefetch(indices + at[i], 1);
        __builtin_prefetch(values + at[i], 1);
      }
    }
    if (rows.table_step == 0 && places.table_step == 0 && places.step == 0) {
      const double value = scale * weights[places.start];
      for (int i = 0, row = rows[first]; i < count; ++i, row += rows.step) {
        const int place = at[i];
        indices[place] = row;
        values[place] = value;
      }
      continue;
    }
    for (int i = 0; i < count; ++i) {
      const int place = at[i];
      const double value = scale * weights[places[first + i]];
      indices[place] = rows[first + i];
      values[place] = value;
    }
  }
}

void fill_nonzeros(const LineSource& line, int points, int* next, int* indices, double* values) {
  const auto [rows, cols, places, weights, scale] = line;
  for (int i = 0; i < points; ++i) {
    const double weight = weights[places[i]];
    if (weight == 0) continue;
    const int at = next[cols[i]]++;
    indices[at] = rows[i];
    values[at] = scale * weight;
  }
}

void fill_block(const Terms& terms, int* next, int* indices, double* values) {
  const int axis = filling_axis(terms);
  const int points = terms.extent[axis];
  for_each_line(terms.extent, axis, [&](const Grid& corner) {
    const LineSource line{terms.row.line(corner, axis), terms.entry.line(corner, axis), terms.weight.line(corner, axis),
                          terms.weight_table(), terms.has_parameters() ? 0 : terms.scale};
    const auto fill_run = [&](int col, int first, int end) {
      const int at = std::exchange(next[col], next[col] + end - first);
      fill_column(line, first, end - first, indices + at, values + at);
    };
    if (terms.may_hold_zeros) {
      fill_nonzeros(line, points, next, indices, values);
    } else if (!terms.entry.moves(axis)) {
      fill_run(line.cols.start, 0, points);
    } else if (has_long_runs(line.cols, points)) {
      for_each_column_run(line.cols, points, fill_run);
    } else {
      fill_across(line, points, next, indices, values);
    }
  });
}

/// Finds the places of terms with parameters in the finished matrix, and puts them on the tape.
class Recorder {
 public:
  Recorder(const CscMatrix& matrix, Tape& tape, Target target) : matrix_(matrix), tape_(tape), target_(target) {}

  void record(const Term& term) { tape_.add_to(target_, place_of(term.row, term.entry), term.weight, term.slot); }

  void record(const Terms& terms) {
    const int axis = filling_axis(terms);
    const int points = terms.extent[axis];
    const bool down_columns = !terms.entry.moves(axis) && !terms.weights && !terms.row.table && !terms.slot.table &&
                              terms.row.step[axis] == 1;
    if (!down_columns) {
      terms.for_each(axis, [&](const Term& term) { record(term); });
      return;
    }
    for_each_line(terms.extent, axis, [&](const Grid& corner) {
      const Line slots = terms.slot.line(corner, axis);
      const int first = place_of(terms.row.line(corner, axis).start, terms.entry.line(corner, axis).start);
      tape_.add_run(target_, first, terms.scale, slots.start, slots.step, points);
    });
  }

 private:
  int place_of(int row, int col) {
    const int* indices = matrix_.indices.data();
    const int begin = matrix_.starts[col];
    const int end = matrix_.starts[col + 1];
    ++place_;
    if (place_ < begin || place_ >= end || indices[place_] != row)
      place_ = static_cast<int>(std::lower_bound(indices + begin, indices + end, row) - indices);
    return place_;
  }

  const CscMatrix& matrix_;
  Tape& tape_;
  Target target_;
  int place_ = 0;
};

}  // namespace

void MatrixBuilder::add(Terms terms, int first_column) {
  if (terms.count() <= 16) {
    terms.for_each([&](Term term) {
      term.entry += first_column;
      add(term);
    });
    return;
  }
  // Blocks on one variable meet its columns in the order of the rows that they would have at its first entry.
  const int axis = terms.inner_axis(terms.entry);
  const Line rows = terms.row.line({}, axis);
  const Line cols = terms.entry.line({}, axis);
  const double order = rows[0] - (cols.step == 0 ? 0 : static_cast<double>(rows.step) / cols.step * cols[0]);
  terms.entry.start += first_column;
  blocks_.push_back({std::move(terms), order, singles_before_band_});
}

void MatrixBuilder::end_band() {
  const auto band = std::span(blocks_).subspan(std::exchange(blocks_before_band_, blocks_.size()));
  if (!std::ranges::is_sorted(band, {}, &Block::order)) std::ranges::stable_sort(band, {}, &Block::order);
  singles_before_band_ = singles_.size();
}

CscMatrix MatrixBuilder::finish(int rows, int cols, Tape& tape, Target target) {
  std::int64_t total = std::ssize(singles_);
  for (const Block& block : blocks_) total += block.terms.count();
  checked_count(total, "non-zeros");
  CscMatrix matrix;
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
  for (const Block& block : blocks_) count_block(block.terms, next + 1);
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.indices.resize(matrix.starts.back());
  matrix.values.resize(matrix.starts.back());
  matrix.starts.pop_back();

  std::size_t filled = 0;
  const auto fill_singles = [&](std::size_t end) {
    for (; filled < end; ++filled) {
      const Term& term = singles_[filled];
      const int at = next[term.entry]++;
      matrix.indices[at] = term.row;
      matrix.values[at] = term.slot == Tape::one ? term.weight : 0;
    }
  };
  for (const Block& block : blocks_) {
    fill_singles(block.singles_before);
    fill_block(block.terms, next, matrix.indices.data(), matrix.values.data());
  }
  fill_singles(singles_.size());
  sort_and_merge_columns(matrix);

  Recorder recorder(matrix, tape, target);
  for (const Term& term : singles_) {
    if (term.slot != Tape::one) recorder.record(term);
  }
  for (const Block& block : blocks_) {
    if (block.terms.has_parameters()) recorder.record(block.terms);
  }
  return matrix;
}

void add_to_vector(const Term& term, Span vector, Tape& tape, Target target) {
  if (term.slot == Tape::one) {
    vector[term.row] += term.weight;
  } else {
    tape.add_to(target, term.row, term.weight, term.slot);
  }
}

void add_to_vector(const Terms& terms, Span vector, Tape& tape, Target target) {
  if (terms.has_parameters()) {
    terms.for_each([&](const Term& term) { tape.add_to(target, term.row, term.weight, term.slot); });
    return;
  }
  const int axis = terms.inner_axis(terms.row);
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
