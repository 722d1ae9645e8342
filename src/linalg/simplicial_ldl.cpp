#include "linalg/permuted_ldl.hpp"

namespace vexity::linalg {
namespace {

/// Left-looking, one column at a time. The storage holds the columns of L without their diagonal, then the diagonal.
class SimplicialLdl final : public PermutedLdl {
 public:
  SimplicialLdl(const Graph& graph, const Elimination& elimination, std::span<const Place> places, ConstSpan signs)
      : PermutedLdl(elimination, signs), starts_(size_ + 1, 0), row_starts_(size_ + 1, 0), column_(size_, 0.0) {
    const int entries = checked_count(elimination.nonzeros + size_, "non-zeros in the factor") - size_;
    for (int col = 0; col < size_; ++col) starts_[col + 1] = starts_[col] + elimination.below[col];
    rows_.resize(entries);
    cols_.resize(entries);
    row_entries_.resize(entries);
    storage_.resize(entries + size_);
    find_pattern(graph, elimination);

    std::vector<int> place_of_row(size_);
    const auto enter = [&](int col) {
      place_of_row[col] = entries + col;
      for (int k = starts_[col]; k < starts_[col + 1]; ++k) place_of_row[rows_[k]] = k;
    };
    map_places(places, elimination.position, enter, [&](int row, int /*col*/) { return place_of_row[row]; });
  }

 private:
  // Row i of L is the union of the tree's paths from the entries of row i of K up to i.
  void find_pattern(const Graph& graph, const Elimination& elimination) {
    std::vector<int> next(starts_.begin(), starts_.end() - 1);
    std::vector<int> seen_in_row(size_, -1);
    int found = 0;
    for (int row = 0; row < size_; ++row) {
      for (const int neighbour : graph.around(elimination.vertex[row])) {
        for (int col = elimination.position[neighbour]; col < row && seen_in_row[col] != row;
             col = elimination.parent[col]) {
          seen_in_row[col] = row;
          rows_[next[col]] = row;
          cols_[next[col]] = col;
          row_entries_[found++] = next[col]++;
        }
      }
      row_starts_[row + 1] = found;
    }
  }

  void factor_in_place() override {
    double* L = storage_.data();
    double* column = column_.data();
    const int* rows = rows_.data();
    for (int col = 0; col < size_; ++col) {
      double pivot = L[starts_[size_] + col];
      for (int t = row_starts_[col]; t < row_starts_[col + 1]; ++t) {
        const int entry = row_entries_[t];
        const int source = cols_[entry];
        const double weight = L[entry] * pivots_.values[source];
        pivot -= weight * L[entry];
        for (int k = entry + 1, end = starts_[source + 1]; k < end; ++k) column[rows[k]] += weight * L[k];
      }
      const double inverse = pivots_.accept(col, pivot);
      for (int k = starts_[col]; k < starts_[col + 1]; ++k) {
        L[k] = (L[k] - column[rows[k]]) * inverse;
        column[rows[k]] = 0;
      }
    }
  }

  // Columns are short here, so one flat loop over the entries beats a loop for each column and its mispredicted exit.
  void solve_permuted(double* x) override {
    const double* L = storage_.data();
    const int* rows = rows_.data();
    const int* cols = cols_.data();
    const int entries = starts_[size_];
    for (int k = 0; k < entries; ++k) x[rows[k]] -= L[k] * x[cols[k]];
    for (int col = size_ - 1; col >= 0; --col) {
      double sum = x[col] * pivots_.inverses[col];
      for (int k = starts_[col + 1] - 1; k >= starts_[col]; --k) sum -= L[k] * x[rows[k]];
      x[col] = sum;
    }
  }

  std::vector<int> starts_;
  std::vector<int> rows_;
  std::vector<int> cols_;
  std::vector<int> row_starts_;
  std::vector<int> row_entries_;
  Vector column_;
};

}  // namespace

std::unique_ptr<Ldl> simplicial_ldl(const Graph& graph, const Elimination& elimination, std::span<const Place> places,
                                    ConstSpan signs) {
  return std::make_unique<SimplicialLdl>(graph, elimination, places, signs);
}

}  // namespace vexity::linalg
