#include "solvers/builtin/cones/schur.hpp"

#include <numbers>

#include "linalg/vectors.hpp"

namespace vexity::builtin {
namespace {

using Entries = std::span<BlockData::Entry>;

// Turns each entry so that p is its busier end, which makes the distinct p few. Returns their number.
int cover(Entries entries, std::vector<int>& degree) {
  for (const auto& entry : entries) {
    ++degree[entry.p];
    ++degree[entry.q];
  }
  for (auto& entry : entries) {
    if (degree[entry.q] > degree[entry.p]) std::swap(entry.p, entry.q);
  }
  for (const auto& entry : entries) degree[entry.p] = degree[entry.q] = 0;
  std::ranges::stable_sort(entries, {}, &BlockData::Entry::p);
  int rows = 1;
  for (std::size_t k = 1; k < entries.size(); ++k) rows += entries[k].p != entries[k - 1].p ? 1 : 0;
  return rows;
}

VEXITY_WIDE_VECTORS void add_two_columns(int n, double weight, const double* a, const double* b, double* out_a,
                                         double* out_b) {
#pragma omp simd
  for (int i = 0; i < n; ++i) {
    out_a[i] += weight * a[i];
    out_b[i] += weight * b[i];
  }
}

}  // namespace

BlockData::BlockData(int order, std::vector<Entry> entries, SchurScratch& scratch) : order_(order), starts_{0} {
  std::vector<Entries> matrices;
  for (std::size_t first = 0, end = 0; first < entries.size(); first = end) {
    while (end < entries.size() && entries[end].variable == entries[first].variable) ++end;
    matrices.push_back(Entries(entries).subspan(first, end - first));
  }
  std::ranges::stable_sort(matrices, std::greater<>(), &Entries::size);
  std::vector<int> degree(order, 0);
  std::size_t widest = 0;
  for (const Entries matrix : matrices) {
    widest = std::max<std::size_t>(widest, 2 * cover(matrix, degree));
    for (const Entry& entry : matrix) {
      p_.push_back(entry.p);
      q_.push_back(entry.q);
      rows_.push_back(entry.row);
      places_.push_back(entry.place);
    }
    variables_.push_back(matrix[0].variable);
    starts_.push_back(entry_count());
  }
  packed_.resize(rows_.size());
  coefficients_.resize(rows_.size());
  for (Buffer<double>* factor : {&scratch.left, &scratch.right})
    factor->resize(std::max(factor->size(), widest * order));
  scratch.gathered.resize(std::max(scratch.gathered.size(), rows_.size()));
}

void BlockData::load(const SparseMatrix& A) {
  for (int k = 0; k < entry_count(); ++k) {
    packed_[k] = A.values[places_[k]];
    coefficients_[k] = packed_[k] * (p_[k] == q_[k] ? 0.5 : std::numbers::sqrt2 / 2);
  }
}

void BlockData::add_product(double factor, const double* u, double* out) const {
  for (int i = 0; i < length(variables_); ++i) {
    const double weight = factor * u[variables_[i]];
    for (int k = starts_[i]; k < starts_[i + 1]; ++k) out[rows_[k]] += weight * packed_[k];
  }
}

void BlockData::add_transposed_product(const double* v, double* out) const {
  for (int i = 0; i < length(variables_); ++i) {
    double sum = 0;
    for (int k = starts_[i]; k < starts_[i + 1]; ++k) sum += packed_[k] * v[rows_[k]];
    out[variables_[i]] += sum;
  }
}

void BlockData::add_sampled_product(linalg::Panel left, linalg::Panel right, double* out) const {
  const auto entry = [&](int p, int q) {
    return linalg::dot(ConstSpan(left.col(p), order_), ConstSpan(right.col(q), order_));
  };
  for (int i = 0; i < length(variables_); ++i) {
    for (int k = starts_[i]; k < starts_[i + 1]; ++k)
      out[variables_[i]] += coefficients_[k] * (entry(p_[k], q_[k]) + entry(q_[k], p_[k]));
  }
}

int BlockData::factor_product(int i, linalg::Panel Z, linalg::Panel inverse_S, SchurScratch& scratch) const {
  const int n = order_;
  double* left = scratch.left.data();
  double* right = scratch.right.data();
  int width = 0;
  for (int k = starts_[i]; k < starts_[i + 1]; left += 2 * n, right += 2 * n, width += 2) {
    const int p = p_[k];
    std::copy_n(Z.col(p), n, left);
    std::copy_n(inverse_S.col(p), n, right + n);
    std::fill_n(left + n, n, 0.0);
    std::fill_n(right, n, 0.0);
    for (; k < starts_[i + 1] && p_[k] == p; ++k)
      add_two_columns(n, coefficients_[k], Z.col(q_[k]), inverse_S.col(q_[k]), left + n, right);
  }
  return width;
}

void BlockData::add_schur(linalg::Panel Z, linalg::Panel inverse_S, std::span<const int> index, int size,
                          double* triangle, linalg::Panel work, SchurScratch& scratch) const {
  const int n = order_;
  const int end = entry_count();
  const int* p = p_.data();
  const int* q = q_.data();
  const double* coefficients = coefficients_.data();
  for (int i = 0; i < length(variables_); ++i) {
    // Adds row i, given the entries G(p, q) + G(q, p) of G = Z A_i S^-1.
    const auto add_row = [&](auto both_entries) {
      for (int j = i; j < length(variables_); ++j) {
        double sum = 0;
        for (int k = starts_[j]; k < starts_[j + 1]; ++k) sum += coefficients[k] * both_entries(k);
        const std::int64_t col = std::min(index[i], index[j]);
        triangle[col * (2 * size - col - 1) / 2 + std::max(index[i], index[j])] += sum;
      }
    };
    const int width = factor_product(i, Z, inverse_S, scratch);
    const linalg::Panel left{scratch.left.data(), n, width, n};
    const linalg::Panel right{scratch.right.data(), n, width, n};
    const auto of_pair = [&](int c, int k) {
      return left(p[k], c) * right(q[k], c) + left(q[k], c) * right(p[k], c) + left(p[k], c + 1) * right(q[k], c + 1) +
             left(q[k], c + 1) * right(p[k], c + 1);
    };
    // In gathered multiply-adds; a dense product runs about 16 times as fast, and then needs a pass over G.
    const double needed = end - starts_[i];
    if (static_cast<double>(n) * n * (width / 16.0 + 1) + needed + 100 < 2 * needed * width) {
      linalg::gemm(1, left, linalg::Op::plain, right, linalg::Op::transposed, 0, work);
      linalg::add_transpose(work);
      add_row([&](int k) { return work(q[k], p[k]); });
    } else if (width == 2) {
      add_row([&](int k) { return of_pair(0, k); });
    } else {
      double* gathered = scratch.gathered.data();
      std::fill(gathered + starts_[i], gathered + end, 0.0);
      for (int c = 0; c < width; c += 2) {
        for (int k = starts_[i]; k < end; ++k) gathered[k] += of_pair(c, k);
      }
      add_row([&](int k) { return gathered[k]; });
    }
  }
}

}  // namespace vexity::builtin
