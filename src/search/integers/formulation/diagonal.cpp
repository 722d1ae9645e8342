#include "search/integers/formulation/diagonal.hpp"

#include <map>

#include "base/dense.hpp"

namespace vexity::mip {
namespace {

// The work is cubic in the number of variables of a sum of squares.
constexpr int most_extracted_variables = 500;
// With a unit diagonal, Q must have no eigenvalue below this. Otherwise forming it has lost digits.
constexpr double least_eigenvalue = 1e-5;
// D takes this share of the most that it could, which leaves Q - D safely definite.
constexpr double share_extracted = 0.99;
// It must make up this share of the diagonal of Q on average, to pay for its cones.
constexpr double least_mean_diagonal = 0.05;

/// Restates |w|^2, for some affine entries w.
class Extractor {
 public:
  Extractor(const RowForm& form, const Switches& switches)
      : switches_(switches), definition_(form.variables(), nullptr) {
    // Lowering and most files write y = Fx, and put y in the cone.
    std::vector<int> equalities_with(form.variables(), 0);
    for (const Affine& row : form.equalities) {
      for (const Term& term : row.terms) ++equalities_with[term.variable];
    }
    for (const Affine& row : form.equalities) {
      const auto is_defined = [&](Term term) {
        const int j = term.variable;
        return equalities_with[j] == 1 && form.is_integer[j] == 0 && !switches.has(j) && std::isinf(form.lower[j]) &&
               std::isinf(form.upper[j]);
      };
      if (std::ranges::count_if(row.terms, is_defined) == 1)
        definition_[std::ranges::find_if(row.terms, is_defined)->variable] = &row;
    }
  }

  /// Other entries with the same sum of squares, of which many have one switched variable. Empty if there is no gain.
  std::vector<Affine> restated(std::span<const Affine> entries) const {
    std::vector<Affine> rows;
    std::map<int, int> column_of;
    for (const Affine& entry : entries) {
      rows.push_back(inlined(entry));
      if (rows.back().constant != 0) column_of[constant_column] = 0;
      for (const Term& term : rows.back().terms) column_of[term.variable] = 0;
    }
    const int n = length(column_of);
    const auto needs_no_help = [&](const Affine& row) { return row.is_constant() || switches_.of(row); };
    if (n > std::min(length(rows), most_extracted_variables) || std::ranges::all_of(rows, needs_no_help)) return {};
    std::vector<int> variables;
    for (auto& [j, column] : column_of) {
      column = length(variables);
      variables.push_back(j);
    }
    Eigen::MatrixXd Q = Eigen::MatrixXd::Zero(n, n);
    for (Affine& row : rows) {
      if (row.constant != 0) row.terms.push_back({constant_column, row.constant});
      for (Term& term : row.terms) term.variable = column_of[term.variable];
      for (const Term& a : row.terms) {
        for (const Term& b : row.terms) Q(b.variable, a.variable) += a.coefficient * b.coefficient;
      }
    }
    return split(std::move(Q), variables);
  }

  /// Removes the equalities that define a variable which nothing else uses. The extractor is then of no more use.
  std::vector<Definition> take_idle_definitions(RowForm& form) const {
    std::vector<int> uses(form.variables(), 0);
    const auto count = [&](const Affine& row) {
      for (const Term& term : row.terms) ++uses[term.variable];
    };
    form.for_each_row(count);
    count(form.objective);
    for (const Triplet& entry : form.quadratic) count({{{entry.row, 1}, {entry.col, 1}}});
    std::vector<Definition> idle;
    for (int j = 0; j < length(definition_); ++j) {
      if (definition_[j] == nullptr || uses[j] > 1) continue;
      idle.push_back({j, inlined(Affine::of(j))});
      form.lower[j] = form.upper[j] = 0;
      form.equalities[definition_[j] - form.equalities.data()] = {};
    }
    std::erase_if(form.equalities, std::mem_fn(&Affine::is_zero));
    return idle;
  }

 private:
  static constexpr int constant_column = -1;

  Affine inlined(const Affine& entry) const {
    Affine sum = entry;
    for (const auto [j, coefficient] : entry.terms) {
      if (definition_[j] == nullptr) continue;
      sum.add(-coefficient / std::ranges::find(definition_[j]->terms, j, &Term::variable)->coefficient,
              *definition_[j]);
    }
    sum.merge();
    return sum;
  }

  // One variable alone could take d_i = 1 / inv(Q)_ii. All get the largest common share of that which Q allows.
  Eigen::VectorXd diagonal_part(const Eigen::MatrixXd& Q, const std::vector<int>& variables) const {
    const int n = length(variables);
    const dense::Spectrum spectrum = dense::spectrum(Q);
    if (!(spectrum.values(0) > least_eigenvalue)) return {};
    const Eigen::MatrixXd inverse = dense::from_spectrum(spectrum.values.cwiseInverse(), spectrum.vectors);
    Eigen::VectorXd alone = Eigen::VectorXd::Zero(n);
    int switched = 0;
    for (int k = 0; k < n; ++k) {
      if (variables[k] == constant_column || !switches_.has(variables[k])) continue;
      alone(k) = 1 / inverse(k, k);
      ++switched;
    }
    if (switched == 0) return {};
    const Eigen::VectorXd roots = alone.cwiseSqrt();
    const Eigen::VectorXd d =
        share_extracted / dense::eigenvalues(roots.asDiagonal() * inverse * roots.asDiagonal())(n - 1) * alone;
    return d.sum() >= least_mean_diagonal * switched ? d : Eigen::VectorXd();
  }

  std::vector<Affine> split(Eigen::MatrixXd Q, const std::vector<int>& variables) const {
    const Eigen::VectorXd sizes = Q.diagonal().cwiseSqrt();
    Q = sizes.cwiseInverse().asDiagonal() * Q * sizes.cwiseInverse().asDiagonal();
    const Eigen::VectorXd d = diagonal_part(Q, variables);
    if (d.size() == 0) return {};
    Q.diagonal() -= d;
    const std::optional<Eigen::MatrixXd> L = dense::cholesky(std::move(Q));
    std::vector<Affine> entries;
    for (int k = 0; L && k < length(variables); ++k) {
      if (d(k) > 0) entries.push_back(Affine::of(variables[k], std::sqrt(d(k)) * sizes(k)));
      Affine& entry = entries.emplace_back();
      for (int i = k; i < length(variables); ++i) {
        const double coefficient = (*L)(i, k) * sizes(i);
        if (variables[i] == constant_column) entry.constant = coefficient;
        if (variables[i] != constant_column && coefficient != 0) entry.terms.push_back({variables[i], coefficient});
      }
    }
    return entries;
  }

  const Switches& switches_;
  std::vector<const Affine*> definition_;
};

}  // namespace

std::vector<Definition> extract_diagonals(RowForm& form, const Switches& switches) {
  const Extractor extractor(form, switches);
  for (CurvedCone& curved : form.cones) {
    if (curved.cone.kind != ConeKind::second_order) continue;
    const auto tail = curved.entries.begin() + curved.heads();
    if (std::none_of(curved.entries.begin(), tail, std::mem_fn(&Affine::is_constant))) continue;
    std::vector<Affine> entries = extractor.restated({tail, curved.entries.end()});
    if (entries.empty()) continue;
    entries.insert(entries.begin(), curved.entries.begin(), tail);
    curved = second_order_cone(std::move(entries), curved.cone.rotated);
  }
  if (std::vector<Affine> entries = extractor.restated(form.quadratic_roots()); !entries.empty()) {
    form.quadratic.clear();
    const int p = form.add_variable();
    form.objective.terms.push_back({p, 1});
    entries.insert(entries.begin(), {Affine::of(p), {.constant = 1}});
    form.cones.push_back(second_order_cone(std::move(entries), true));
  }
  return extractor.take_idle_definitions(form);
}

}  // namespace vexity::mip
