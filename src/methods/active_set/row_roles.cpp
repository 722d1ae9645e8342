#include "methods/active_set/row_roles.hpp"

#include <numeric>
#include <queue>

#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

/// Assigns the roles, in the order of its public functions.
class RoleChooser {
 public:
  RoleChooser(const ConeProgram& program, const Units& units, const VaryingEntries* varying, RowRoles& roles)
      : A_(program.A),
        program_(program),
        units_(units),
        varying_(varying),
        roles_(roles),
        is_open_(program.rows(), 1),
        is_limit_(program.rows(), 0),
        unparked_entries_(program.rows()),
        is_quadratic_(quadratic_variables(program)),
        is_fixed_(program.variables(), 0),
        open_equalities_(program.variables(), 0),
        largest_term_(program.rows(), 0.0) {}

  void find_limits() {
    for (int j = 0; j < A_.cols; ++j) {
      roles_.has_lower[j] = static_cast<char>(program_.lower_bound(j) > -infinity);
      roles_.has_upper[j] = static_cast<char>(program_.upper_bound(j) < infinity);
      is_fixed_[j] = static_cast<char>(program_.lower_bound(j) == program_.upper_bound(j));
    }
    for (int row = 0; row < A_.rows; ++row) {
      unparked_entries_[row] = length(roles_.pattern.of(row));
      if (unparked_entries_[row] == 1) make_limit(row);
    }
  }

  // Parking one variable can turn a row into a limit that lets another be parked, as in max(abs(u)) <= 1.
  void park_variables() {
    std::vector<int> waiting(A_.cols);
    std::iota(waiting.begin(), waiting.end(), 0);
    while (!waiting.empty()) {
      const int j = waiting.back();
      waiting.pop_back();
      if (roles_.is_parked(j)) continue;
      const Pulls pulls = pulls_on(j);
      roles_.leaning[j] = (has_cost(j) ? program_.q[j] < 0 : pulls.up > pulls.down) ? 1 : -1;
      if (!is_only_in_inequalities(j, pulls) || has_cost(j) || (pulls.up > 0) == (pulls.down > 0) ||
          !has_limit_where_it_leans(j))
        continue;
      roles_.parked.push_back(j);
      roles_.parts[j] = RowRoles::Part::parked;
      for (int k = A_.starts[j]; k < A_.starts[j + 1]; ++k) {
        const int row = A_.indices[k];
        if (is_open_[row] != 0 && --unparked_entries_[row] == 1) waiting.push_back(make_limit(row));
      }
    }
  }

  void find_soft_limits() {
    std::vector<int> curvature_place(A_.cols, -1);
    std::vector<char> is_coupled(A_.cols, 0);
    int place = 0;
    for_each_entry(program_.P, [&](int row, int col, double /*value*/) {
      row == col ? curvature_place[col] = place : is_coupled[row] = is_coupled[col] = 1;
      ++place;
    });
    for (int j = 0; j < A_.cols; ++j) {
      const bool has_own_cost = is_coupled[j] == 0 && (is_quadratic_[j] != 0 || program_.q[j] >= 0);
      if (roles_.parts[j] != RowRoles::Part::ordinary || !has_own_cost || roles_.has_upper[j] != 0) continue;
      SoftLimit soft{j, curvature_place[j], j};
      if (!find_sides(soft)) continue;
      if (soft.lower.row < 0) look_through_level(soft);
      if (soft.lower.row < 0 && roles_.has_lower[j] == 0 && is_quadratic_[j] == 0) continue;
      roles_.parts[soft.excess] = roles_.parts[soft.level] = RowRoles::Part::of_soft_limit;
      for (const int row : {soft.link_row, soft.upper.row, soft.lower.row}) {
        if (row >= 0) is_open_[row] = 0;
      }
      roles_.soft_limits.push_back(soft);
    }
  }

  // An epigraph variable, such as t in t >= x for a vector x, has no curvature, so some inequality always holds it.
  // Left free, it would take two places in the working set. Defined as t = x(0) + slack, it takes none while the slack
  // is 0.
  void define_epigraph_variables() {
    std::vector<char> has_defined(A_.rows, 0);
    std::vector<char> is_input(A_.cols, 0);
    for (int j = 0; j < A_.cols; ++j) {
      const Pulls pulls = pulls_on(j);
      if (!is_only_in_inequalities(j, pulls) || has_limit_where_it_leans(j) ||
          roles_.parts[j] != RowRoles::Part::ordinary)
        continue;
      for (int k = A_.starts[j]; k < A_.starts[j + 1]; ++k) {
        const int row = A_.indices[k];
        if (is_open_[row] == 0 || program_.b[row] == infinity || !is_unit(k) ||
            unparked_entries_[row] < length(roles_.pattern.of(row)) || A_.values[k] * roles_.leaning[j] < 0)
          continue;
        const bool may_close_circle = is_input[j] != 0 && has_defined[row] != 0;
        if (may_close_circle) continue;
        for (const RowPattern::Entry entry : roles_.pattern.of(row)) is_input[entry.variable] = 1;
        for (int place = A_.starts[j]; place < A_.starts[j + 1]; ++place) has_defined[A_.indices[place]] = 1;
        is_open_[row] = 0;
        // If it has no cost, and only this row holds it back, the row can always hold exactly.
        const bool needs_slack = has_cost(j) || std::min(pulls.up, pulls.down) > 1;
        roles_.definitions.push_back({row, {j, k}, needs_slack ? add_slack() : -1});
        break;
      }
    }
  }

  // A variable that is in only one open equality can be defined by it. That closes the row, and may leave other
  // variables in only one. So the dynamics are peeled off from the last state backwards.
  void define_by_equalities() {
    for (int j = 0; j < A_.cols; ++j) {
      open_equalities_[j] = pulls_on(j).equalities;
      for (int k = A_.starts[j]; k < A_.starts[j + 1]; ++k)
        largest_term_[A_.indices[k]] = std::max(largest_term_[A_.indices[k]], term(j, k));
    }
    for (int j = 0; j < A_.cols; ++j) offer(j);
    for (int last_open = A_.rows - 1; last_open >= 0;) {
      if (!candidates_.empty()) {
        const Definition best = candidates_.top().definition;
        candidates_.pop();
        if (is_open_[best.row] == 0) continue;
        roles_.definitions.push_back(best);
        close_equality(best.row);
      } else if (is_open_[last_open] != 0 && is_equality(last_open)) {
        roles_.general_rows.push_back(last_open);
        close_equality(last_open);
      } else {
        --last_open;
      }
    }
  }

  void list_other_rows() {
    for (int row = 0; row < A_.rows; ++row) {
      if (is_open_[row] != 0) roles_.general_rows.push_back(row);
    }
  }

 private:
  /// The rows of a variable, its limits aside: the inequalities that it loosens by moving up and by moving down, and
  /// the equalities.
  struct Pulls {
    int up = 0;
    int down = 0;
    int equalities = 0;
  };

  struct Candidate {
    double rank;
    Definition definition;

    /// Among equals the last row and variable go first, since that is the order in which users write the stages.
    bool operator<(const Candidate& other) const {
      return std::tie(rank, definition.row, definition.defined.variable) <
             std::tie(other.rank, other.definition.row, other.definition.defined.variable);
    }
  };

  bool is_equality(int row) const { return roles_.is_equality[row] != 0; }
  bool varies(int place) const { return varying_ != nullptr && varying_->A[place] != 0; }
  bool is_unit(int place) const { return std::abs(A_.values[place]) == 1 && !varies(place); }
  bool has_cost(int j) const { return program_.q[j] != 0 || (varying_ != nullptr && varying_->q[j] != 0); }
  double term(int j, int place) const { return std::abs(A_.values[place]) * units_.variables[j]; }

  Pulls pulls_on(int j) const {
    Pulls pulls;
    for (int k = A_.starts[j]; k < A_.starts[j + 1]; ++k) {
      const int row = A_.indices[k];
      if (is_limit_[row] != 0) continue;
      if (!is_equality(row) && (varies(k) || A_.values[k] <= 0)) ++pulls.up;
      if (!is_equality(row) && (varies(k) || A_.values[k] >= 0)) ++pulls.down;
      if (is_equality(row)) ++pulls.equalities;
    }
    return pulls;
  }

  bool is_only_in_inequalities(int j, Pulls pulls) const { return is_quadratic_[j] == 0 && pulls.equalities == 0; }
  bool has_limit_where_it_leans(int j) const {
    return (roles_.leaning[j] > 0 ? roles_.has_upper : roles_.has_lower)[j] != 0;
  }

  // Returns the variable.
  int make_limit(int row) {
    const auto is_unparked = [&](RowPattern::Entry entry) { return !roles_.is_parked(entry.variable); };
    const auto entries = roles_.pattern.of(row);
    const auto [j, place] = *std::ranges::find_if(entries, is_unparked);
    is_open_[row] = 0;
    is_limit_[row] = 1;
    roles_.limiting_rows.push_back({row, {j, place}});
    if (is_equality(row)) is_fixed_[j] = 1;
    if (is_equality(row) || varies(place) || A_.values[place] <= 0) roles_.has_lower[j] = 1;
    if (is_equality(row) || varies(place) || A_.values[place] >= 0) roles_.has_upper[j] = 1;
    return j;
  }

  // Returns whether the rows of the level, but for the link, are one or two that can be the sides.
  bool find_sides(SoftLimit& soft) const {
    soft.upper = soft.lower = {};
    for (int k = A_.starts[soft.level]; k < A_.starts[soft.level + 1]; ++k) {
      const int row = A_.indices[k];
      if (is_limit_[row] != 0 || row == soft.link_row) continue;
      if (is_open_[row] == 0 || is_equality(row) || !(A_.values[k] < 0) || varies(k) || soft.lower.row >= 0)
        return false;
      (soft.upper.row < 0 ? soft.upper : soft.lower) = {row, k};
    }
    return soft.upper.row >= 0 && (soft.lower.row < 0 || has_opposite_sides(soft));
  }

  bool has_opposite_sides(const SoftLimit& soft) const {
    const auto are_opposite = [&](RowPattern::Entry one, RowPattern::Entry other) {
      return one.variable == other.variable && (one.variable == soft.level || roles_.is_parked(one.variable) ||
                                                A_.values[one.place] * soft.upper.scale(program_) ==
                                                    -A_.values[other.place] * soft.lower.scale(program_));
    };
    return std::ranges::equal(roles_.pattern.of(soft.upper.row), roles_.pattern.of(soft.lower.row), are_opposite);
  }

  // Where the only side is t - s <= limit, for a t that does nothing but bound other terms, the rows of t become the
  // sides.
  void look_through_level(SoftLimit& soft) const {
    const auto entries = roles_.pattern.of(soft.upper.row);
    if (entries.size() != 2 || A_.values[soft.upper.place] != -1) return;
    const auto [t, place] = entries[entries[0].variable == soft.excess ? 1 : 0];
    if (A_.values[place] != 1 || has_cost(t) || varies(place) || is_quadratic_[t] != 0 || roles_.has_lower[t] != 0 ||
        roles_.has_upper[t] != 0)
      return;
    SoftLimit longer{soft.excess, soft.curvature_place, t, soft.upper.row};
    if (find_sides(longer)) soft = longer;
  }

  int add_slack() {
    roles_.has_lower.push_back(1);
    roles_.has_upper.push_back(0);
    roles_.parts.push_back(RowRoles::Part::ordinary);
    roles_.leaning.push_back(-1);
    return roles_.unknowns() - 1;
  }

  void offer(int j) {
    if (open_equalities_[j] != 1) return;
    int k = A_.starts[j];
    while (is_open_[A_.indices[k]] == 0 || !is_equality(A_.indices[k])) ++k;
    const double share = term(j, k) / largest_term_[A_.indices[k]];
    if (!(share >= tuning::least_defining_share)) return;
    const double rank = is_unit(k)  ? tuning::rank_of_unit_coefficient
                        : varies(k) ? tuning::discount_for_varying * share
                                    : share;
    candidates_.push({is_fixed_[j] != 0 ? tuning::discount_for_fixed * rank : rank, {A_.indices[k], {j, k}}});
  }

  void close_equality(int row) {
    is_open_[row] = 0;
    for (const RowPattern::Entry entry : roles_.pattern.of(row)) {
      --open_equalities_[entry.variable];
      offer(entry.variable);
    }
  }

  const CscMatrix& A_;
  const ConeProgram& program_;
  const Units& units_;
  const VaryingEntries* varying_;
  RowRoles& roles_;
  std::vector<char> is_open_;  ///< Whether a row has no role yet.
  std::vector<char> is_limit_;
  std::vector<int> unparked_entries_;
  std::vector<char> is_quadratic_;
  std::vector<char> is_fixed_;
  std::vector<int> open_equalities_;
  Vector largest_term_;
  std::priority_queue<Candidate> candidates_;
};

}  // namespace

RowPattern::RowPattern(const CscMatrix& A) : starts_(A.rows + 1, 0), entries_(A.nonzeros()) {
  for (const int row : A.indices) ++starts_[row + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<int> next = starts_;
  int place = 0;
  for_each_entry(A, [&](int row, int col, double /*value*/) { entries_[next[row]++] = {col, place++}; });
}

RowRoles::RowRoles(const ConeProgram& program, const Units& units, const VaryingEntries* varying)
    : pattern(program.A),
      has_lower(program.variables()),
      has_upper(program.variables()),
      leaning(program.variables()),
      parts(program.variables(), Part::ordinary) {
  for (const Cone& cone : program.cones)
    is_equality.insert(is_equality.end(), cone.rows(), static_cast<char>(cone.kind == ConeKind::zero));
  RoleChooser chooser(program, units, varying, *this);
  chooser.find_limits();
  chooser.park_variables();
  chooser.find_soft_limits();
  chooser.define_epigraph_variables();
  chooser.define_by_equalities();
  chooser.list_other_rows();
}

}  // namespace vexity::active_set
