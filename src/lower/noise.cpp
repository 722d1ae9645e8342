#include "lower/noise.hpp"

#include "base/definiteness.hpp"
#include "expr/definiteness.hpp"
#include "expr/node.hpp"

namespace vexity::lower {
namespace {

// What is left of a sum whose terms cancel, relative to those terms.
constexpr double cancellation_noise = 1e-13;
// The same for one part of a complex number, relative to the largest on the same variable.
constexpr double phase_noise = 1e-12;

}  // namespace

/// The entries of one column of A, or of b, within the rows of a block.
struct NoiseFilter::Slice {
  const int* rows;  ///< Null where they are all the rows from `first` on.
  Span values;
  int first;

  int row(int k) const { return rows != nullptr ? rows[k] : first + k; }
  double magnitude_at(int wanted) const {
    if (rows == nullptr) return std::abs(values[wanted - first]);
    const int* found = std::lower_bound(rows, rows + values.size(), wanted);
    return found != rows + values.size() && *found == wanted ? std::abs(values[found - rows]) : 0;
  }
  double largest() const {
    double size = 0;
    for (const double value : values) size = std::max(size, std::abs(value));
    return size < infinity ? size : 0;
  }
};

/// Marks the rows that have a real coefficient, and then clears the others. Noise in such a row does no harm.
class NoiseFilter::Pass {
 public:
  Pass(const NoiseFilter& filter, ConeProgram& program, Span scratch)
      : blocks_(filter.blocks_),
        program_(program),
        is_real_(scratch.first(filter.watched_rows_)),
        moduli_(scratch.subspan(filter.watched_rows_, filter.watched_rows_)) {
    std::ranges::fill(scratch.first(filter.scratch_size()), 0.0);
  }

  // The entries of one variable share a unit, so they can be compared.
  void mark_rows_of_variable(int first_column, int end_column) {
    const auto for_each_part = [&](auto visit) {
      for_each_slice(first_column, end_column, [&](const Block& block, const Slice& slice) {
        for (int k = 0; block.order == 0 && k < length(slice.values); ++k) {
          const int place = slice.row(k) - block.first;
          visit(std::abs(slice.values[k]), is_real_[block.offset + place],
                moduli_[block.offset + place % ((block.end - block.first) / 2)]);
        }
      });
    };
    for_each_part([](double size, double& /*is_real*/, double& modulus) { modulus = std::max(modulus, size); });
    for_each_part([](double size, double& is_real, double& modulus) {
      if (!(size < phase_noise * modulus) && size != 0) is_real = 1;
    });
    for_each_part([](double /*size*/, double& /*is_real*/, double& modulus) { modulus = 0; });
    for_each_slice(first_column, end_column, [&](const Block& block, const Slice& slice) {
      if (block.order > 0)
        weigh_asymmetry(block, slice, [&](int k, bool is_noise) { flag(block, slice.row(k)) += is_noise ? 0 : 1; });
    });
  }

  void clear_other_rows() {
    for_each_slice(0, program_.variables(), [&](const Block& block, const Slice& slice) {
      for (int k = 0; k < length(slice.values); ++k) {
        if (slice.row(k) >= block.equalities && flag(block, slice.row(k)) == 0) slice.values[k] = 0;
      }
    });
    // A constant that is real stays, and then shows that the constraint cannot hold.
    for (const Block& block : blocks_) {
      const Slice constants{nullptr, Span(program_.b).subspan(block.first, block.end - block.first), block.first};
      const auto clear = [&](int k, bool is_noise) {
        if (is_noise && flag(block, constants.row(k)) == 0) constants.values[k] = 0;
      };
      if (block.order > 0) {
        weigh_asymmetry(block, constants, clear);
        continue;
      }
      // Beside its own other part, or else as the last bits of the largest constant.
      const double last_bits = 4 * machine_epsilon * constants.largest();
      const int count = length(constants.values);
      for (int k = 0; k < count; ++k) {
        const double other_part = std::abs(constants.values[(k + count / 2) % count]);
        clear(k, std::abs(constants.values[k]) <= std::max(phase_noise * other_part, last_bits));
      }
    }
  }

 private:
  double& flag(const Block& block, int row) { return is_real_[block.offset + row - block.equalities]; }

  template <class Visit>
  void for_each_slice(int first_column, int end_column, Visit visit) {
    CscMatrix& A = program_.A;
    for (int col = first_column; col < end_column; ++col) {
      const int* end = A.indices.data() + A.starts[col + 1];
      for (const int* at = A.indices.data() + A.starts[col]; at != end;) {
        const auto block = std::ranges::upper_bound(blocks_, *at, {}, &Block::end);
        if (block == blocks_.end()) break;
        const int* first = std::lower_bound(at, end, block->first);
        at = std::lower_bound(first, end, block->end);
        visit(*block, Slice{first, Span(A.values).subspan(first - A.indices.data(), at - first), 0});
      }
    }
  }

  // A slice is one matrix. The difference of its entries (i, j) and (j, i) is judged beside their mean and beside the
  // diagonal entries i and j; only where one of those vanishes, beside the largest entry. A difference that is noise
  // in double precision is cleared at once. Calls visit(place, whether it may be noise) for each other.
  template <class Visit>
  static void weigh_asymmetry(const Block& block, const Slice& slice, Visit visit) {
    const double vanishing = cancellation_noise * slice.largest();
    for (int k = 0; k < length(slice.values); ++k) {
      if (slice.row(k) < block.equalities || slice.values[k] == 0) continue;
      const int entry = block.entries[slice.row(k) - block.equalities];
      const auto at = [&](int i, int j) {
        return slice.magnitude_at(block.first + static_cast<int>(triangle_index(i, j)));
      };
      const int i = entry % block.order;
      const int j = entry / block.order;
      const double difference = std::abs(slice.values[k]);
      const double neighbour = std::max(at(i, j), std::sqrt(at(i, i)) * std::sqrt(at(j, j)));
      const bool lacks_diagonal = std::min(at(i, i), at(j, j)) <= machine_epsilon / cancellation_noise * vanishing;
      if (difference < detail::rounding_noise * neighbour) {
        slice.values[k] = 0;
      } else {
        visit(k, difference < single_precision_noise * neighbour || (lacks_diagonal && difference <= vanishing));
      }
    }
  }

  const std::vector<Block>& blocks_;
  ConeProgram& program_;
  Span is_real_;  ///< For each watched row.
  Span moduli_;   ///< For each complex row, the largest part of a coefficient on the present variable.
};

void NoiseFilter::add_symmetry(int first, int order, std::vector<int> entries) {
  const int equalities = first + static_cast<int>(triangle_index(0, order));
  const int count = length(entries);
  blocks_.push_back({first, equalities, equalities + count, watched_rows_, order, std::move(entries)});
  watched_rows_ += count;
}

void NoiseFilter::add_complex_equality(int first, int count) {
  blocks_.push_back({first, first, first + 2 * count, watched_rows_, 0, {}});
  watched_rows_ += 2 * count;
}

void NoiseFilter::apply(const Columns& columns, ConeProgram& program, Span scratch) const {
  if (blocks_.empty()) return;
  Pass pass(*this, program, scratch);
  for (const Expr& variable : columns.variables()) {
    const int first = columns.first_of(variable.node());
    pass.mark_rows_of_variable(first, first + static_cast<int>(variable.size()));
  }
  pass.clear_other_rows();
}

}  // namespace vexity::lower
