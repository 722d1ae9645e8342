#include "methods/active_set/riccati.hpp"

#include "base/sparse.hpp"
#include "linalg/small_kernels.hpp"
#include "linalg/vectors.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

using linalg::Op;
using linalg::Panel;
using Block = Riccati::Block;
namespace small = linalg::small;

[[gnu::always_inline]] inline Panel coupling_of(const Block& block) {
  return block.H.block(block.H.cols, 0, block.reached, block.H.cols);
}

// `weighted` is scratch of the shape of M'.
void substitute_block(const Block& block, Panel weighted, Panel update) {
  const Panel H = block.H;
  for (int j = 1; j < H.cols; ++j) {
    for (int i = 0; i < j; ++i) H(i, j) = H(j, i);
  }
  small::set_matrix_product(block.M_transposed, H, Op::plain, weighted);
  for (int j = 0; j < H.cols && block.is_coupled; ++j) {
    for (int i = 0; i < block.reached; ++i) weighted(i, j) += H(H.cols + i, j);
  }
  small::set_matrix_product(weighted, block.M_transposed, Op::transposed, update, small::Part::lower);
  if (block.is_coupled)
    small::add_matrix_product(block.M_transposed, coupling_of(block), Op::transposed, update, small::Part::lower);
}

struct FreePivots {
  const double* flat;
  char* is_pinned;
  double* values;
  double* inverses;
};

// Left-looking LDL', in which a pinned column changes no later one. Leaves -H_ro D^-1 in `weighted`.
VEXITY_WIDE_VECTORS void factor_free_block(const Block& block, FreePivots pivots, Panel weighted, double* weights) {
  const Panel H = block.H;
  for (int j = 0, at = block.first; j < H.cols; ++j, ++at) {
    const double least = std::max(pivots.flat[at], tuning::flat_share * H(j, j));
    const int top = small::vector_start(j);
    for (int k = 0; k < j; ++k) weights[k] = -H(j, k) * pivots.inverses[block.first + k];
    small::add_product(H.block(top, 0, H.rows - top, j), weights, H.col(j) + top);
    const double pivot = pivots.values[at] = H(j, j);
    if (!(pivot > least)) pivots.is_pinned[at] = 1;
    const double inverse = pivots.inverses[at] = pivots.is_pinned[at] != 0 ? 0 : 1 / pivot;
    for (int i = top; i <= j; ++i) H(i, j) = 0;
    for (int i = 0; i < block.reached; i += lanes)
      *lanes_at(weighted.col(j) + i) = -inverse * *lanes_at(H.col(j) + H.cols + i);
  }
}

/// The two passes of a solve. The first goes through the fronts in order, and gathers the linear terms of what is left
/// of the objective in g. The second goes back, and finds x.
struct Sweep {
  double* g;
  const double* c;
  double* x;
  const double* pivots;
  const double* inverses;
  double* own;    ///< Scratch for the rows of an H.
  double* later;  ///< Scratch for the rows of an M'.

  [[gnu::always_inline]] static bool is_zero(const double* v, int count) {
    for (int i = 0; i < count; ++i) {
      if (v[i] != 0) return false;
    }
    return true;
  }

  [[gnu::always_inline]] void add_to_reach(const Block& block, double factor, const double* terms) const {
    for (int i = 0; i < block.reached; ++i) g[block.reach[i]] += factor * terms[i];
  }

  [[gnu::always_inline]] double dot_with_reach(const Block& block, const double* weights) const {
    double sum = 0;
    for (int i = 0; i < block.reached; ++i) sum += weights[i] * x[block.reach[i]];
    return sum;
  }

  [[gnu::always_inline]] void pass_on_scalar(const Block& block) const {
    const int at = block.first;
    if (block.is_defined) add_to_reach(block, g[at] + block.H.data[0] * c[at], block.M_transposed.data);
    if (block.is_coupled) add_to_reach(block, c[at] - g[at] * inverses[at], block.H.data + 1);
  }

  [[gnu::always_inline]] void solve_scalar(const Block& block) const {
    const int at = block.first;
    if (block.is_coupled) g[at] += dot_with_reach(block, block.H.data + 1);
    x[at] = c[at] + (block.is_defined ? dot_with_reach(block, block.M_transposed.data) : -g[at] * inverses[at]);
    g[at] += (block.is_defined ? block.H.data[0] : pivots[at]) * x[at];
  }

  [[gnu::always_inline]] void pass_on_defined(const Block& block) const {
    const Panel& H = block.H;
    const double* slopes = g + block.first;
    if (!is_zero(c + block.first, H.cols)) {
      small::set_product(H, c + block.first, own);
      for (int j = 0; j < H.cols; ++j) own[j] += slopes[j];
      if (block.is_coupled) add_to_reach(block, 1, own + H.cols);
      slopes = own;
    }
    if (is_zero(slopes, H.cols)) return;
    small::set_product(block.M_transposed, slopes, later);
    small::add_scattered(later, block.reach, block.reached, g);
  }

  [[gnu::always_inline]] void solve_defined(const Block& block, bool with_slopes) const {
    const Panel& H = block.H;
    small::gather(x, block.reach, block.reached, later);
    small::set_transposed_product(block.M_transposed, later, c + block.first, x + block.first);
    if (!with_slopes) return;
    small::set_product(H.block(0, 0, H.cols, H.cols), x + block.first, own);
    for (int j = 0; j < H.cols; ++j) g[block.first + j] += own[j];
    if (block.is_coupled) small::set_transposed_product(coupling_of(block), later, g + block.first, g + block.first);
  }

  [[gnu::always_inline]] void pass_on_free(const Block& block) const {
    const Panel& H = block.H;
    const int first = block.first;
    if (is_zero(g + first, H.cols) && is_zero(c + first, H.cols)) return;
    for (int j = 0; j < H.cols; ++j) {
      double slope = g[first + j];
      for (int k = 0; k < j; ++k) slope += H(j, k) * own[k];
      g[first + j] = slope;
      own[j] = c[first + j] - slope * inverses[first + j];
    }
    small::set_product(coupling_of(block), own, later);
    small::add_scattered(later, block.reach, block.reached, g);
  }

  [[gnu::always_inline]] void solve_free(const Block& block) const {
    const Panel& H = block.H;
    const int first = block.first;
    small::gather(x, block.reach, block.reached, later);
    small::set_transposed_product(coupling_of(block), later, g + first, own);
    for (int j = H.cols - 1; j >= 0; --j) {
      double slope = own[j];
      for (int i = H.cols - 1; i > j; --i) slope += H(i, j) * x[first + i];
      x[first + j] = c[first + j] - slope * inverses[first + j];
      g[first + j] = slope + pivots[first + j] * c[first + j];
    }
  }
};

VEXITY_WIDE_VECTORS void sweep_both_ways(std::span<const Block> blocks, Sweep sweep, bool with_all_slopes) {
  for (const Block& block : blocks) {
    if (block.H.cols == 1) {
      sweep.pass_on_scalar(block);
    } else {
      block.is_defined ? sweep.pass_on_defined(block) : sweep.pass_on_free(block);
    }
  }
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    if (block->H.cols == 1) {
      sweep.solve_scalar(*block);
    } else {
      block->is_defined ? sweep.solve_defined(*block, with_all_slopes) : sweep.solve_free(*block);
    }
  }
}

}  // namespace

Riccati::Riccati(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts)
    : roles_(roles), fronts_(fronts), pivots_(roles.unknowns()), inverse_pivots_(roles.unknowns()) {
  lay_out_blocks();
  map_entries(program);
  map_updates();
}

void Riccati::lay_out_blocks() {
  // The last rows of an H_ro are read as a whole vector, which may reach beyond the last block.
  std::size_t in_H = lanes + 1;
  std::size_t in_M = 0;
  for (const Front& front : fronts_.fronts) {
    const int reached = length(front.reach);
    const int rows = front.width + (front.is_coupled ? reached : 0);
    const Panel H{nullptr, rows, front.width, small::padded(rows)};
    const Panel M{nullptr, reached, front.is_defined ? front.width : 0, small::padded(reached)};
    blocks_.push_back({front.first, reached, front.reach.data(), front.is_defined, front.is_coupled, H, M});
    in_H += std::size_t{1} * H.stride * H.cols;
    in_M += std::size_t{1} * M.stride * M.cols;
    weighted_.resize(std::max(weighted_.size(), std::size_t{1} * M.stride * H.cols));
    if (front.is_curved) update_.resize(std::max(update_.size(), std::size_t{1} * M.stride * reached));
    gathered_.resize(std::max(length(gathered_), 2 * small::padded(front.width + reached)));
  }
  H_.resize(in_H);
  M_.resize(in_M);
  double* next_H = H_.data();
  double* next_M = M_.data();
  for (Block& block : blocks_) {
    block.H.data = next_H;
    block.M_transposed.data = next_M;
    next_H = block.H.col(block.H.cols);
    next_M = block.M_transposed.col(block.M_transposed.cols);
  }
}

int Riccati::row_in(int front, int position) const {
  const Front& own = fronts_.fronts[front];
  if (position < own.first + own.width) return position - own.first;
  return own.width + static_cast<int>(std::ranges::lower_bound(own.reach, position) - own.reach.begin());
}

void Riccati::map_entries(const ConeProgram& program) {
  const std::vector<int>& position = fronts_.position;
  for_each_entry(program.P, [&](int row, int col, double /*value*/) {
    const auto [earlier, later] = std::minmax(position[row], position[col]);
    if (earlier < 0) {
      // The curvature of a soft limit goes to a place that is never read.
      places_in_H_.push_back(length(H_) - 1);
      return;
    }
    const int front = fronts_.front_at[earlier];
    const Block& block = blocks_[front];
    places_in_H_.push_back(static_cast<int>(&block.H(row_in(front, later), earlier - block.first) - H_.data()));
  });
  for (const Definition& definition : roles_.definitions) {
    const int at = position[definition.defined.variable];
    const int front = fronts_.front_at[at];
    const Block& block = blocks_[front];
    const auto map = [&](int input) {
      const int row = row_in(front, position[input]) - block.H.cols;
      places_in_M_.push_back(static_cast<int>(&block.M_transposed(row, at - block.first) - M_.data()));
    };
    for (const RowPattern::Entry entry : roles_.pattern.of(definition.row)) {
      if (entry.variable != definition.defined.variable) map(entry.variable);
    }
    if (definition.slack >= 0) map(definition.slack);
  }
}

void Riccati::map_updates() {
  const auto column_of = [&](int position) {
    const Block& block = blocks_[fronts_.front_at[position]];
    return block.H.col(position - block.first) - H_.data();
  };
  for (const Front& front : fronts_.fronts) {
    updates_.push_back(update_map_.append(
        front.is_curved ? front.reach : std::span<const int>(),
        [&](int position) { return fronts_.front_at[position]; }, column_of,
        [&](int target, int position) { return row_in(target, position); }));
  }
}

void Riccati::load(const ConeProgram& program) {
  linalg::set_zero(H_);
  for (int k = 0; k < length(places_in_H_); ++k) H_[places_in_H_[k]] = program.P.values[k];
  const double* values = program.A.values.data();
  const int* place = places_in_M_.data();
  for (const Definition& definition : roles_.definitions) {
    const double factor = -1 / values[definition.defined.place];
    for (const RowPattern::Entry entry : roles_.pattern.of(definition.row)) {
      if (entry.place != definition.defined.place) M_[*place++] = factor * values[entry.place];
    }
    if (definition.slack >= 0) M_[*place++] = factor;
  }
}

void Riccati::factor(const ConeProgram& program, ConstSpan flat, std::span<char> is_pinned) {
  load(program);
  const FreePivots pivots{flat.data(), is_pinned.data(), pivots_.data(), inverse_pivots_.data()};
  for (int index = 0; index < length(blocks_); ++index) {
    const Block& block = blocks_[index];
    const int stride = block.M_transposed.stride;
    const Panel weighted{weighted_.data(), block.reached, block.H.cols, stride};
    const Panel update{update_.data(), block.reached, block.reached, stride};
    if (!block.is_defined) factor_free_block(block, pivots, weighted, gathered_.data());
    if (!fronts_.fronts[index].is_curved || (!block.is_defined && block.reached == 0)) continue;
    if (block.is_defined) {
      substitute_block(block, weighted, update);
    } else {
      small::set_matrix_product(weighted, coupling_of(block), Op::transposed, update, small::Part::lower);
    }
    update_map_.add(updates_[index], update, H_.data());
  }
}

void Riccati::solve(Span g, ConstSpan constants, Span x, Slopes slopes) {
  double* scratch = gathered_.data();
  sweep_both_ways(blocks_,
                  {g.data(), constants.data(), x.data(), pivots_.data(), inverse_pivots_.data(), scratch,
                   scratch + gathered_.size() / 2},
                  slopes == Slopes::of_all);
}

}  // namespace vexity::active_set
