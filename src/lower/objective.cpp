#include "lower/objective.hpp"

#include "expr/operand.hpp"
#include "lower/matrix_builder.hpp"
#include "lower/pushdown.hpp"
#include "lower/selections.hpp"

namespace vexity::lower {

using namespace detail;

namespace {

class ObjectiveLowering final : public Pushdown {
 public:
  ObjectiveLowering(const Columns& columns, Tape& tape, ConeProgram& program)
      : Pushdown(tape), columns_(columns), program_(program) {}

  CscMatrix finish() { return quadratic_.finish(columns_.count(), columns_.count(), tape_, Target::P); }

 private:
  void at_variable(const Node& variable, Terms& terms) override {
    terms.row = std::move(terms.entry);
    terms.row.start += columns_.first_of(variable);
    add_to_vector(terms, program_.q, tape_, Target::q);
  }

  void at_variable(const Node& variable, Term term) override {
    term.row = term.entry + columns_.first_of(variable);
    add_to_vector(term, program_.q, tape_, Target::q);
  }

  void at_constant(const Term& term) override { add_to_vector(term, {&program_.r, 1}, tape_, Target::r); }
  void at_constant(const Terms& terms) override { add_to_vector(terms, {&program_.r, 1}, tape_, Target::r); }

  void at_other(const Node& node, Terms& terms) override {
    if (node.kind() != Kind::quadratic) Pushdown::at_other(node, terms);
    terms.scale *= 2;
    if (node.args().size() == 1) {
      to_columns(node.arg(0), terms);
      terms.row = terms.entry;
      quadratic_.add(std::move(terms), 0);
      return;
    }
    TermList weights;
    append_terms(terms, weights);
    coalesce(weights, tape_);
    if (!weights.empty()) add_form(weights[0], node.arg(0), Factor(node.args()[1], tape_));
  }

  // Turns entries of a selection from a variable into columns.
  void to_columns(const Node& selection, Terms& terms) const {
    const Node* node = &selection;
    for (; node->kind() != Kind::variable; node = &node->arg(0)) {
      if (node->kind() == Kind::select) through_select(terms, *node);
    }
    terms.entry.start += columns_.first_of(*node);
  }

  // The matrix is symmetric, so its upper triangle says all.
  void add_form(const Term& weight, const Node& x, const Factor& P) {
    const int n = x.size();
    Terms entries = consecutive_terms(0, n, 1);
    to_columns(x, entries);
    cols_.resize(n);
    entries.for_each([&](const Term& term) { cols_[term.row] = term.entry; });
    const auto add = [&](int i, int j, int place) {
      if (i > j || (P.is_constant() && P.numbers[place] == 0)) return;
      Term term = P.times(weight, place, tape_);
      std::tie(term.row, term.entry) = std::minmax(cols_[i], cols_[j]);
      if (i != j && term.row == term.entry) term.weight *= 2;
      quadratic_.add(term);
    };
    for (int j = 0; j < n; ++j) {
      if (P.pattern == nullptr) {
        for (int i = 0; i <= j; ++i) add(i, j, i + j * n);
      } else {
        for (int at = P.pattern->starts[j]; at < P.pattern->starts[j + 1]; ++at) add(P.pattern->indices[at], j, at);
      }
    }
  }

  const Columns& columns_;
  ConeProgram& program_;
  MatrixBuilder quadratic_;
  std::vector<int> cols_;
};

}  // namespace

void lower_objective(const Expr& objective, const Columns& columns, Tape& tape, ConeProgram& program) {
  program.q.assign(columns.count(), 0.0);
  ObjectiveLowering lowering(columns, tape, program);
  lowering.push(objective, Terms());
  lowering.run();
  program.P = lowering.finish();
}

}  // namespace vexity::lower
