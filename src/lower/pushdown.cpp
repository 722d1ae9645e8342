#include "lower/pushdown.hpp"

#include "expr/nodes/add.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/nodes/select.hpp"
#include "lower/selections.hpp"

namespace vexity::lower {

using namespace detail;

namespace {

// Beyond this many, the blocks that meet at one node are joined into one list.
constexpr std::size_t most_blocks = 8;

const double* dense_numbers(const Node& node) {
  if (node.kind() != Kind::constant) return nullptr;
  const Operand value = as<ConstantNode>(node).operand();
  return value.pattern == nullptr ? value.data : nullptr;
}

Terms as_terms(const Term& term) {
  return {
      .row = {.start = term.row}, .entry = {.start = term.entry}, .slot = {.start = term.slot}, .scale = term.weight};
}

}  // namespace

void Pushdown::at_other(const Node& node, Terms& /*terms*/) {
  fail<DcpError>("{} is not affine, so it cannot be lowered", brief(share(node)));
}

bool Pushdown::arrive(const Expr& expr, Terms& terms) {
  const Node& node = expr.node();
  if (node.is_scalar() && (terms.entry.start != 0 || !terms.entry.is_fixed())) terms.entry = {};
  if (!node.holds(holds_variable)) {
    if (weigh_entries(terms, Factor(expr, tape_), tape_)) at_constant(terms);
    return false;
  }
  if (node.kind() == Kind::variable) {
    at_variable(node, terms);
    return false;
  }
  if (!waits(node)) return true;
  waiting_.push_back({node.depth(), length(parked_), &node});
  std::ranges::push_heap(waiting_, std::less<>());
  parked_.push_back(std::move(terms));
  return false;
}

void Pushdown::push(const Expr& root, Terms terms) {
  if (terms.count() == 1) {
    ready_singles_.emplace_back(&root, terms.only_term());
  } else if (terms.count() > 0 && arrive(root, terms))
    ready_.push_back({&root.node(), std::move(terms)});
}

const Expr* Pushdown::step(const Node& node, Terms& terms) {
  const Args args = node.args();
  switch (node.kind()) {
    case Kind::alias:
      return args.data();
    case Kind::add: {
      // The shallower side goes first, so that a long sum keeps the list of ready terms short.
      const int shallow = node.arg(0).depth() < node.arg(1).depth() ? 0 : 1;
      const double sign = as<AddNode>(node).subtracts() ? -1 : 1;
      Terms other = terms;
      (shallow == 1 ? other : terms).scale *= sign;
      if (node.arg(shallow).depth() == 0) {
        arrive(args[shallow], other);
        return &args[1 - shallow];
      }
      push(args[1 - shallow], std::exchange(terms, std::move(other)));
      return &args[shallow];
    }
    case Kind::select:
      through_select(terms, node);
      return args.data();
    case Kind::stack:
      through_stack(std::move(terms), node, [this](const Expr& part, Terms share) { push(part, std::move(share)); });
      return nullptr;
    case Kind::total:
      return products_.through_total(terms, node) ? args.data() : nullptr;
    default:
      break;
  }
  if ((node.kind() != Kind::multiply && node.kind() != Kind::product) || node.own_curvature() != Curvature::affine) {
    at_other(node, terms);
    return nullptr;
  }
  const int varying = node.arg(0).holds(holds_variable) ? 0 : 1;
  const bool any_left = node.kind() == Kind::product ? products_.through_product(terms, node)
                                                     : weigh_entries(terms, Factor(args[1 - varying], tape_), tape_);
  return any_left ? &args[varying] : nullptr;
}

void Pushdown::descend(const Node* node, Terms& terms) {
  for (const Expr* next = step(*node, terms); next != nullptr && arrive(*next, terms);)
    next = step(next->node(), terms);
}

bool Pushdown::arrive_single(const Expr& expr, Term& term) {
  const Node& node = expr.node();
  if (term.weight == 0) return false;
  if (node.is_scalar()) term.entry = 0;
  if (node.kind() == Kind::variable) {
    at_variable(node, term);
  } else if (const double* numbers = dense_numbers(node)) {
    term.weight *= numbers[term.entry];
    if (term.weight != 0) at_constant(term);
  } else if (node.holds(holds_variable) && !waits(node)) {
    return true;
  } else {
    Terms terms = as_terms(term);
    arrive(expr, terms);
  }
  return false;
}

const Expr* Pushdown::step_single(const Node& node, Term& term) {
  const Args args = node.args();
  if (node.kind() == Kind::alias) return args.data();
  if (node.kind() == Kind::select) {
    const bool column = node.cols() == 1;
    term.entry = as<SelectNode>(node).source(column ? term.entry : term.entry % node.rows(),
                                             column ? 0 : term.entry / node.rows());
    return args.data();
  }
  if (node.kind() == Kind::add) {
    const int shallow = node.arg(0).depth() < node.arg(1).depth() ? 0 : 1;
    Term other = term;
    if (as<AddNode>(node).subtracts()) (shallow == 1 ? other : term).weight *= -1;
    if (node.arg(shallow).depth() == 0) {
      arrive_single(args[shallow], other);
      return &args[1 - shallow];
    }
    ready_singles_.emplace_back(&args[1 - shallow], std::exchange(term, other));
    return &args[shallow];
  }
  for (int side = 0; side < 2 && node.kind() == Kind::multiply; ++side) {
    const double* numbers = dense_numbers(node.arg(side));
    if (numbers == nullptr) continue;
    term.weight *= numbers[node.arg(side).is_scalar() ? 0 : term.entry];
    return &args[1 - side];
  }
  ready_.push_back({&node, as_terms(term)});
  return nullptr;
}

void Pushdown::descend_single(const Node* node, Term term) {
  for (const Expr* next = step_single(*node, term); next != nullptr && arrive_single(*next, term);)
    next = step_single(next->node(), term);
}

void Pushdown::release(const Node* node, std::vector<Terms>& gathered) {
  std::int64_t total = 0;
  for (const Terms& terms : gathered) total += terms.count();
  const bool large_and_apart = total <= node->size() && total >= 16 * std::ssize(gathered);
  if (gathered.size() > most_blocks && !large_and_apart) {
    TermList list;
    for (const Terms& terms : gathered) append_terms(terms, list);
    coalesce(list, tape_);
    if (!list.empty()) ready_.push_back({node, from_list(list)});
  } else {
    for (Terms& terms : gathered) {
      if (terms.scale != 0) ready_.push_back({node, std::move(terms)});
    }
  }
  gathered.clear();
}

// No node is an argument of another of the same depth, so all of the deepest have their terms.
void Pushdown::release_deepest() {
  level_.clear();
  for (const int depth = waiting_.front().depth; !waiting_.empty() && waiting_.front().depth == depth;
       waiting_.pop_back()) {
    std::ranges::pop_heap(waiting_, std::less<>());
    level_.push_back(waiting_.back());
  }
  if (level_.size() > 2) {
    NodeMap<int> first_arrival;
    for (Waiting& waiting : level_) waiting.depth = first_arrival.insert(*waiting.node, waiting.item).first;
    std::ranges::stable_sort(level_, {}, &Waiting::depth);
  }
  for (std::size_t k = 0; k < level_.size(); ++k) {
    Terms& terms = parked_[level_[k].item];
    const auto same =
        gathered_.size() > most_blocks
            ? gathered_.end()
            : std::ranges::find_if(gathered_, [&](const Terms& other) { return other.has_layout_of(terms); });
    if (same == gathered_.end()) {
      gathered_.push_back(std::move(terms));
    } else {
      same->scale += std::exchange(terms, {}).scale;
    }
    if (k + 1 == level_.size() || level_[k + 1].node != level_[k].node) release(level_[k].node, gathered_);
  }
  if (waiting_.empty()) parked_.clear();
}

void Pushdown::run() {
  while (!ready_.empty() || !ready_singles_.empty() || !waiting_.empty()) {
    if (!ready_singles_.empty()) {
      auto [expr, term] = ready_singles_.back();
      ready_singles_.pop_back();
      if (arrive_single(*expr, term)) descend_single(&expr->node(), term);
      continue;
    }
    if (ready_.empty()) {
      release_deepest();
      continue;
    }
    Item item = std::move(ready_.back());
    ready_.pop_back();
    const Kind kind = item.node->kind();
    const bool stays_single =
        item.terms.count() == 1 && (kind == Kind::add || kind == Kind::select || kind == Kind::alias);
    stays_single ? descend_single(item.node, item.terms.only_term()) : descend(item.node, item.terms);
  }
}

}  // namespace vexity::lower
