#include "search/integers/formulation/row_form.hpp"

#include "base/eigen_sparse.hpp"
#include "base/gram.hpp"
#include "cone/cones.hpp"

namespace vexity::mip {
namespace {

// A sum of coefficients below this share of their magnitudes has cancelled.
constexpr double cancelled_share = 1e-14;

}  // namespace

double Affine::at(ConstSpan x) const {
  double sum = constant;
  for (const auto [j, coefficient] : terms) sum += coefficient * x[j];
  return sum;
}

double Affine::magnitude_at(ConstSpan x) const {
  double sum = std::abs(constant);
  for (const auto [j, coefficient] : terms) sum += std::abs(coefficient * x[j]);
  return sum;
}

Affine Affine::times(double factor) const {
  Affine product;
  product.add(factor, *this);
  return product;
}

void Affine::add(double weight, const Affine& other) {
  if (weight == 0) return;
  constant += weight * other.constant;
  for (const auto [j, coefficient] : other.terms) terms.push_back({j, weight * coefficient});
}

void Affine::merge() {
  std::ranges::sort(terms, {}, &Term::variable);
  auto kept = terms.begin();
  for (auto term = terms.begin(); term != terms.end();) {
    Term sum{term->variable, 0};
    double magnitude = 0;
    for (; term != terms.end() && term->variable == sum.variable; ++term) {
      sum.coefficient += term->coefficient;
      magnitude += std::abs(term->coefficient);
    }
    if (std::abs(sum.coefficient) > cancelled_share * magnitude) *kept++ = sum;
  }
  terms.erase(kept, terms.end());
}

Affine combination(double a, const Affine& f, double b, const Affine& g) {
  Affine sum = f.times(a);
  sum.add(b, g);
  sum.merge();
  return sum;
}

CurvedCone second_order_cone(std::vector<Affine> entries, bool rotated) {
  const Cone cone{.kind = ConeKind::second_order, .dimension = length(entries), .rotated = rotated};
  return {cone, std::move(entries)};
}

RowForm::RowForm(const ConeProgram& program) : is_integer(program.variables(), 0) {
  objective.constant = program.r;
  for (int j = 0; j < program.variables(); ++j) {
    if (program.q[j] != 0) objective.terms.push_back({j, program.q[j]});
    lower.push_back(program.lower_bound(j));
    upper.push_back(program.upper_bound(j));
  }
  for (const int j : program.integers) {
    is_integer[j] = 1;
    lower[j] = whole_at_least(lower[j]);
    upper[j] = whole_at_most(upper[j]);
  }
  for_each_entry(program.P, [&](int row, int col, double value) {
    if (value != 0) quadratic.push_back({row, col, value});
  });
  std::vector<Affine> slacks(program.rows());
  for (int row = 0; row < program.rows(); ++row) slacks[row].constant = program.b[row];
  for_each_entry(program.A, [&](int row, int col, double value) {
    if (value != 0) slacks[row].terms.push_back({col, -value});
  });
  for_each_cone(program.cones, [&](const Cone& cone, int first, int rows) {
    const auto own = std::make_move_iterator(slacks.begin() + first);
    if (!is_linear(cone.kind)) {
      cones.push_back({single(cone), {own, own + rows}});
    } else if (program.b[first] != infinity) {
      (cone.kind == ConeKind::zero ? equalities : inequalities).push_back(*own);
    }
  });
}

ConeProgram RowForm::relaxation() const {
  ConeProgram result;
  std::vector<Triplet> entries;
  const auto append = [&](const Cone& cone, const std::vector<Affine>& slacks) {
    if (!slacks.empty()) result.add_cone(cone);
    for (const Affine& slack : slacks) {
      for (const auto [j, coefficient] : slack.terms) entries.push_back({length(result.b), j, -coefficient});
      result.b.push_back(slack.constant);
    }
  };
  append({ConeKind::zero, length(equalities)}, equalities);
  append({ConeKind::nonnegative, length(inequalities)}, inequalities);
  for (const CurvedCone& curved : cones) append(curved.cone, curved.entries);
  result.A = from_triplets(length(result.b), variables(), entries);
  result.P = from_triplets(variables(), variables(), quadratic);
  result.q.assign(variables(), 0.0);
  for (const auto [j, cost] : objective.terms) result.q[j] = cost;
  result.r = objective.constant;
  result.lower.assign(lower.begin(), lower.end());
  result.upper.assign(upper.begin(), upper.end());
  return result;
}

ConeProgram RowForm::program() const {
  ConeProgram result = relaxation();
  result.integers = integers();
  return result;
}

std::vector<int> RowForm::integers() const {
  std::vector<int> list;
  for (int j = 0; j < variables(); ++j) {
    if (is_integer[j] != 0) list.push_back(j);
  }
  return list;
}

std::vector<Affine> RowForm::quadratic_roots() const {
  if (quadratic.empty()) return {};
  const CscMatrix P = from_triplets(variables(), variables(), quadratic);
  const Eigen::SparseMatrix<double> F = sparse_gram_factor(eigen_view(P).selfadjointView<Eigen::Upper>());
  std::vector<Affine> rows(F.rows());
  for (int col = 0; col < F.cols(); ++col) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(F, col); entry; ++entry) {
      if (entry.value() != 0) rows[entry.index()].terms.push_back({col, entry.value()});
    }
  }
  return rows;
}

int RowForm::add_variable() {
  lower.push_back(-infinity);
  upper.push_back(infinity);
  is_integer.push_back(0);
  return variables() - 1;
}

}  // namespace vexity::mip
