#include "linalg/panel_kernels.hpp"
#include "linalg/supernodes.hpp"

namespace vexity::linalg {
namespace {

/// Left-looking, one dense panel at a time.
class SupernodalLdl final : public PermutedLdl {
 public:
  SupernodalLdl(const Graph& graph, const Elimination& elimination, std::span<const Place> places, ConstSpan signs)
      : PermutedLdl(elimination, signs),
        structure_(graph, elimination),
        local_row_(size_),
        relative_(structure_.tallest),
        product_(std::size_t{Supernodes::widest} * structure_.tallest),
        batch_(std::size_t{batch_capacity} * structure_.tallest),
        batch_pivots_(batch_capacity),
        scratch_(std::max(Supernodes::widest * Supernodes::widest, structure_.tallest)) {
    storage_.resize(structure_.storage);
    const auto node_of = [&](int col) -> const Supernode& { return structure_.nodes[structure_.node_of_column[col]]; };
    const auto enter = [&](int col) {
      if (node_of(col).first == col) number_rows(node_of(col));
    };
    map_places(places, elimination.position, enter, [&](int row, int col) {
      const Supernode& node = node_of(col);
      return node.values_at + std::int64_t{col - node.first} * node.height + local_row_[row];
    });
  }

 private:
  static constexpr int batch_capacity = 128;

  Panel panel_of(const Supernode& node) {
    return {storage_.data() + node.values_at, node.height, node.width, node.height};
  }

  void number_rows(const Supernode& node) {
    const int* rows = structure_.rows_of(node);
    for (int i = 0; i < node.height; ++i) local_row_[rows[i]] = i;
  }

  void factor_in_place() override {
    for (int s = 0; s < length(structure_.nodes); ++s) {
      const Supernode& node = structure_.nodes[s];
      const Panel target = panel_of(node);
      number_rows(node);
      for (const Update& update : structure_.updates_of(s)) apply(update, target);
      flush_batch(target);
      factor_panel(target, node.first, pivots_, scratch_.data());
    }
  }

  void apply(const Update& update, Panel target) {
    const Supernode& source = structure_.nodes[update.source];
    const Panel L = panel_of(source).block(update.begin, 0, source.height - update.begin, source.width);
    const int cols = update.end - update.begin;
    const double* pivots = &pivots_.values[source.first];
    const int* rows = structure_.rows_of(source) + update.begin;
    int* relative = relative_.data();
    for (int i = 0; i < L.rows; ++i) relative[i] = local_row_[rows[i]];

    // Scattering an entry costs about as much as this many multiply-adds in a large product.
    constexpr double scatter_cost = 16;
    const double padded_cost = static_cast<double>(target.rows) * (target.cols + scatter_cost) * L.cols;
    const double scattered_cost = static_cast<double>(L.rows) * cols * (L.cols + scatter_cost);
    if (L.cols <= batch_capacity / 4 && padded_cost < scattered_cost) {
      add_to_batch(L, pivots, target);
    } else if (L.cols == 1) {
      for (int j = 0; j < cols; ++j) {
        double* column = target.col(relative[j]);
        const double weight = L.data[j] * pivots[0];
        for (int i = j; i < L.rows; ++i) column[relative[i]] -= weight * L.data[i];
      }
    } else if (relative[L.rows - 1] - relative[0] == L.rows - 1) {
      subtract_outer_product(L, pivots, 1, target.block(relative[0], relative[0], L.rows, cols), scratch_.data());
    } else {
      const Panel product{product_.data(), L.rows, cols, L.rows};
      subtract_outer_product(L, pivots, 0, product, scratch_.data());
      for (int j = 0; j < cols; ++j) {
        double* column = target.col(relative[j]);
        for (int i = j; i < L.rows; ++i) column[relative[i]] += product(i, j);
      }
    }
  }

  // The rows of a dense data matrix are many thin siblings in the tree. Padded to the target's pattern and taken
  // together, they make one large product where each alone would be a slow update of low rank.
  void add_to_batch(Panel L, const double* pivots, Panel target) {
    if (batched_ + L.cols > batch_capacity) flush_batch(target);
    for (int k = 0; k < L.cols; ++k) {
      double* column = batch_.data() + std::ptrdiff_t{batched_} * target.rows;
      std::fill_n(column, target.rows, 0.0);
      for (int i = 0; i < L.rows; ++i) column[relative_[i]] = L(i, k);
      batch_pivots_[batched_++] = pivots[k];
    }
  }

  void flush_batch(Panel target) {
    if (batched_ == 0) return;
    subtract_outer_product({batch_.data(), target.rows, batched_, target.rows}, batch_pivots_.data(), 1, target,
                           scratch_.data());
    batched_ = 0;
  }

  void solve_permuted(double* x) override {
    for (const Supernode& node : structure_.nodes) {
      const int* rows = structure_.rows_of(node);
      const Panel panel = panel_of(node);
      if (node.width > 1) {
        substitute_forward(panel, rows, x, scratch_.data());
        continue;
      }
      const double own = x[node.first];
      for (int i = 1; i < node.height; ++i) x[rows[i]] -= panel.data[i] * own;
    }
    for (int k = 0; k < size_; ++k) x[k] *= pivots_.inverses[k];
    for (int s = length(structure_.nodes) - 1; s >= 0; --s) {
      const Supernode& node = structure_.nodes[s];
      const int* rows = structure_.rows_of(node);
      const Panel panel = panel_of(node);
      if (node.width > 1 || node.height > 32) {
        substitute_backward(panel, rows, x, scratch_.data());
        continue;
      }
      double sum = 0;
      for (int i = 1; i < node.height; ++i) sum += panel.data[i] * x[rows[i]];
      x[node.first] -= sum;
    }
  }

  Supernodes structure_;
  std::vector<int> local_row_;
  std::vector<int> relative_;
  Buffer<double> product_;
  Buffer<double> batch_;
  Vector batch_pivots_;
  int batched_ = 0;
  Buffer<double> scratch_;
};

}  // namespace

std::unique_ptr<Ldl> supernodal_ldl(const Graph& graph, const Elimination& elimination, std::span<const Place> places,
                                    ConstSpan signs) {
  return std::make_unique<SupernodalLdl>(graph, elimination, places, signs);
}

}  // namespace vexity::linalg
