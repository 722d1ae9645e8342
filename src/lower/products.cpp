#include "lower/products.hpp"

#include <bit>

#include "expr/nodes/total.hpp"
#include "lower/live_entries.hpp"

namespace vexity::lower {

using namespace detail;

struct ProductLowering::Layout {
  bool on_left;
  int rows;  ///< Of the product.
  int cols;
  int outer;  ///< The extent of `consumed`.
  int inner;  ///< The extent of k.

  int consumed(int entry) const { return on_left ? entry % rows : entry / rows; }
  /// The entry of X for k = 0, and its step with k.
  int first_entry(int entry) const { return on_left ? entry / rows * inner : entry % rows; }
  int entry_step() const { return on_left ? 1 : rows; }
  /// The steps of a place in a dense C.
  int place_per_consumed() const { return on_left ? 1 : inner; }
  int place_per_k() const { return on_left ? rows : 1; }

  Walk first_entries(Terms& terms) const {
    return terms.remapped({rows, cols}, 0, on_left ? 0 : 1, on_left ? inner : 0);
  }
  Walk consumed_times(Terms& terms, int step) const {
    return terms.remapped({rows, cols}, 0, on_left ? step : 0, on_left ? 0 : step);
  }
};

namespace {

/// A matrix is handled by its non-zeros if at most one in so many entries is one.
constexpr int entries_per_nonzero = 16;
/// With fewer terms or entries than this, looking for zeros costs more than it can save.
constexpr int fewest_worth_a_search = 4096;

// Null as soon as the columns so far have too many non-zeros.
std::shared_ptr<const CscMatrix> sparse_copy(const double* numbers, int rows, int cols) {
  constexpr int stride = 16;
  const auto copy = std::make_shared<CscMatrix>(rows, cols);
  for (int j = 0; j < cols; ++j, numbers += rows) {
    for (int top = 0; top < rows; top += stride) {
      // A double is 0 if no bit but its sign is set. That test of a whole stretch has no branch.
      std::uint64_t bits = 0;
      const int end = std::min(top + stride, rows);
      for (int i = top; i < end; ++i) bits |= std::bit_cast<std::uint64_t>(numbers[i]);
      for (int i = top; bits << 1 != 0 && i < end; ++i) {
        if (numbers[i] == 0) continue;
        copy->indices.push_back(i);
        copy->values.push_back(numbers[i]);
      }
    }
    copy->starts[j + 1] = length(copy->indices);
    const std::int64_t seen = std::max(std::int64_t{rows} * (j + 1), std::int64_t{rows} * cols / entries_per_nonzero);
    if (std::ssize(copy->indices) * entries_per_nonzero > seen) return nullptr;
  }
  return copy;
}

// Whether several terms of one row may have the same entry, as in the inner product of A (B x). Such terms must be
// summed first, or each further product would multiply their number.
bool may_repeat(const Terms& terms, const Walk& entries) {
  if (terms.row.table) return true;
  for (int axis = 0; axis < axes; ++axis) {
    const bool summed = terms.extent[axis] > 1 && terms.row.step[axis] == 0;
    if (summed && (entries.step[axis] == 0 || entries.table_step[axis] != 0)) return true;
  }
  return false;
}

// The axis along which `index` counts 0, 1, ..., extent - 1, while no other axis moves it. -1 if there is none.
int axis_of(const Walk& index, int extent, const Terms& terms) {
  if (index.table || index.start != 0 || terms.row.table || terms.slot.table || terms.weight.table) return -1;
  for (int axis = 0; axis < axes; ++axis) {
    Grid unit{};
    unit[axis] = 1;
    if (index.step == unit && terms.extent[axis] == extent) return axis;
  }
  return -1;
}

}  // namespace

bool ProductLowering::through_total(Terms& terms, const Node& total) {
  const Node& x = total.arg(0);
  if (x.size() == 0) return false;
  if (may_repeat(terms, terms.entry) || terms.free_axis() < 0) {
    TermList list;
    append_terms(terms, list);
    coalesce(list, tape_);
    if (list.empty()) return false;
    terms = from_list(list);
  }
  const Axis axis = as<TotalNode>(total).axis();
  const int count = x.size() / total.size();
  const int along = terms.free_axis();
  terms.repeat(along, count);
  if (axis == each_column) terms.entry.rescale(x.rows(), 0);
  if (count > 1) terms.entry.step[along] = axis == each_row ? x.rows() : 1;
  return true;
}

bool ProductLowering::through_product(Terms& terms, const Node& product) {
  const bool on_left = product.arg(1).holds(holds_variable);
  Factor factor(product.args()[on_left ? 0 : 1], tape_);
  const Layout layout{on_left, product.rows(), product.cols(), on_left ? product.rows() : product.cols(),
                      product.arg(0).cols()};
  if (std::int64_t{terms.count()} * layout.inner >= factor.node->shape().size()) drop_zeros(factor);
  if (layout.inner == 0 || (factor.pattern != nullptr && factor.pattern->nonzeros() == 0)) return false;
  if (factor.pattern == nullptr) {
    if (const Lookup* live = few_live_entries(product.arg(on_left ? 1 : 0), layout, terms.count()))
      return contract(terms, layout, factor, live);
  }
  if (terms.row.table) return contract(terms, layout, factor);
  // Finding this walk may cut an axis in two. It comes first, so that the walks found later are on the same grid.
  const Walk consumed = terms.entry.table ? terms.entry : layout.consumed_times(terms, 1);
  if (factor.pattern != nullptr) {
    const int axis = axis_of(consumed, layout.outer, terms);
    Walk entries = axis < 0 ? Walk() : layout.first_entries(terms);
    if (axis < 0 || entries.table || entries.moves(axis)) return contract(terms, layout, factor);
    return expand_sparse(terms, layout, factor, axis, std::move(entries));
  }
  const int axis = terms.free_axis();
  return axis < 0 ? contract(terms, layout, factor) : expand_dense(terms, layout, factor, axis);
}

void ProductLowering::drop_zeros(Factor& factor) {
  if (factor.pattern != nullptr || !factor.stores_zero || factor.node->size() < fewest_worth_a_search) return;
  auto [copy, is_new] = sparse_copies_.insert(*factor.node, nullptr);
  if (is_new) copy = sparse_copy(factor.numbers, factor.node->rows(), factor.node->cols());
  if (!copy) return;
  factor.pattern = copy.get();
  factor.numbers = copy->values.data();
  factor.stores_zero = false;
}

// Terms come down from the root, and so would learn only later that most of them land on zeros of X.
const ProductLowering::Lookup* ProductLowering::few_live_entries(const Node& x, const Layout& layout,
                                                                 std::int64_t terms) {
  const std::int64_t budget = terms * layout.inner / entries_per_nonzero;
  if (budget < std::max(x.size(), fewest_worth_a_search) || x.kind() == Kind::variable) return nullptr;
  auto [found, is_new] = live_[layout.on_left ? 0 : 1].insert(x, nullptr);
  if (!is_new) return found.get();
  const Buffer<double> live = live_entries(x, budget);
  if ((x.size() - std::ranges::count(live, 0)) * entries_per_nonzero > x.size()) return nullptr;
  found = std::make_shared<Lookup>();
  found->starts.push_back(0);
  for (int other = 0; other < x.size() / layout.inner; ++other) {
    const int first = layout.on_left ? other * layout.inner : other;
    for (int k = 0; k < layout.inner; ++k) {
      if (live[first + k * layout.entry_step()] != 0) found->inner.push_back(k);
    }
    found->starts.push_back(length(found->inner));
  }
  return found.get();
}

bool ProductLowering::expand_dense(Terms& terms, const Layout& layout, const Factor& factor, int axis) {
  const Grid extent = terms.extent;
  Walk entries = layout.first_entries(terms);
  Walk places = layout.consumed_times(terms, layout.place_per_consumed());
  if (terms.extent != extent || may_repeat(terms, entries)) return contract(terms, layout, factor);
  terms.repeat(axis, layout.inner);
  if (layout.inner > 1) {
    entries.step[axis] = layout.entry_step();
    places.step[axis] = layout.place_per_k();
  }
  terms.entry = std::move(entries);
  return weigh(terms, factor, std::move(places), tape_);
}

// The axis over `consumed` becomes one over the stored entries of C.
bool ProductLowering::expand_sparse(Terms& terms, const Layout& layout, const Factor& factor, int axis, Walk entry) {
  const CscMatrix& pattern = *factor.pattern;
  Buffer<int> col_of(pattern.nonzeros());
  for (int j = 0; j < pattern.cols; ++j)
    std::fill(col_of.begin() + pattern.starts[j], col_of.begin() + pattern.starts[j + 1], j);
  const std::shared_ptr<const int> cols = owned(std::move(col_of));
  const std::shared_ptr<const int> rows = borrowed(pattern.indices.data());
  const auto look_up = [&](Walk& walk, int multiplier, const std::shared_ptr<const int>& table) {
    walk.step[axis] = 0;
    if (multiplier == 0) return;
    walk.factor = multiplier;
    walk.table = table;
    walk.table_step[axis] = 1;
  };
  for (Walk* walk : {&terms.row, &terms.slot, &terms.weight})
    look_up(*walk, walk->step[axis], layout.on_left ? rows : cols);
  look_up(entry, layout.entry_step(), layout.on_left ? cols : rows);
  terms.entry = std::move(entry);
  terms.extent[axis] = 1;
  terms.repeat(axis, pattern.nonzeros());
  terms.slice(axis, 0, pattern.nonzeros());
  Walk places;
  places.step[axis] = pattern.nonzeros() > 1 ? 1 : 0;
  return weigh(terms, factor, std::move(places), tape_);
}

const ProductLowering::Lookup& ProductLowering::lookup(const Factor& factor, bool on_left) {
  auto [lookup, added] = lookups_[on_left ? 0 : 1].insert(*factor.node, nullptr);
  if (!added) return *lookup;
  const CscMatrix& pattern = *factor.pattern;
  lookup = std::make_shared<Lookup>();
  auto& [starts, inner, places] = *lookup;
  starts.assign((on_left ? pattern.rows : pattern.cols) + 2, 0);
  inner.resize(pattern.nonzeros());
  places.resize(pattern.nonzeros());
  auto& table = *lookup;
  const auto for_each_place = [&](auto visit) {
    for (int j = 0; j < pattern.cols; ++j) {
      for (int at = pattern.starts[j]; at < pattern.starts[j + 1]; ++at) {
        on_left ? visit(pattern.indices[at], j, at) : visit(j, pattern.indices[at], at);
      }
    }
  };
  for_each_place([&](int consumed, int /*k*/, int /*at*/) { ++table.starts[consumed + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for_each_place([&](int consumed, int k, int at) {
    const int next = table.starts[consumed + 1]++;
    table.inner[next] = k;
    table.places[next] = at;
  });
  return *lookup;
}

// Gustavson's method: the terms of one row that meet the same part of X are summed before the next are looked at.
bool ProductLowering::contract(Terms& terms, const Layout& layout, const Factor& factor, const Lookup* live) {
  TermList list;
  append_terms(terms, list);
  const auto key = [&](const Term& term) { return std::pair(term.row, layout.first_entry(term.entry)); };
  if (!std::ranges::is_sorted(list, {}, key)) {
    sort_by(list, [&](const Term& term) { return key(term).second; });
    sort_by(list, [](const Term& term) { return term.row; });
  }
  if (length(position_) < layout.inner) position_.resize(layout.inner, -1);
  TermList result;
  for_each_group(list, key, [&](std::span<const Term> group) {
    const bool one_slot = std::ranges::all_of(group, [&](const Term& term) { return term.slot == group[0].slot; });
    if (one_slot && factor.is_constant() && factor.pattern == nullptr && live == nullptr) {
      contract_dense(group, layout, factor, result);
    } else {
      contract_each(group, layout, factor, live, result);
    }
    checked_count(std::ssize(result), "coefficients");
  });
  if (!result.empty()) terms = from_list(result);
  return !result.empty();
}

void ProductLowering::contract_dense(std::span<const Term> group, const Layout& layout, const Factor& factor,
                                     TermList& result) {
  const Eigen::Map<const Eigen::MatrixXd> C(factor.numbers, factor.node->rows(), factor.node->cols());
  const auto combine = [&](const auto& by_consumed) {
    sums_.setZero(layout.inner);
    if (8 * length(group) < layout.outer) {
      for (const Term& term : group) sums_ += term.weight * by_consumed.col(layout.consumed(term.entry));
      return;
    }
    gathered_.setZero(layout.outer);
    for (const Term& term : group) gathered_(layout.consumed(term.entry)) += term.weight;
    sums_.noalias() += by_consumed * gathered_;
  };
  layout.on_left ? combine(C.transpose()) : combine(C);
  const int first = layout.first_entry(group[0].entry);
  for (int k = 0; k < layout.inner; ++k) {
    if (sums_(k) != 0) result.push_back({group[0].row, first + k * layout.entry_step(), group[0].slot, sums_(k)});
  }
}

void ProductLowering::contract_each(std::span<const Term> group, const Layout& layout, const Factor& factor,
                                    const Lookup* live, TermList& result) {
  const int begin = length(result);
  const int first = layout.first_entry(group[0].entry);
  const bool on_tape = group.size() > 1 && (!factor.is_constant() || std::ranges::any_of(group, [&](const Term& term) {
                         return term.slot != group[0].slot;
                       }));
  const auto accumulate = [&](Term term, int k, int place) {
    if (factor.is_constant() && factor.numbers[place] == 0) return;
    term.entry = first + k * layout.entry_step();
    const bool fresh =
        position_[k] < begin || position_[k] >= length(result) || result[position_[k]].entry != term.entry;
    if (fresh) {
      position_[k] = length(result);
      result.push_back(on_tape ? Term{term.row, term.entry, tape_.new_sum(), 1} : factor.times(term, place, tape_));
    }
    Term& sum = result[position_[k]];
    if (on_tape && factor.is_constant()) {
      tape_.add_product(sum.slot, term.weight * factor.numbers[place], term.slot, Tape::one);
    } else if (on_tape) {
      tape_.add_product(sum.slot, term.weight, term.slot, factor.first_slot + place);
    } else if (!fresh) {
      sum.weight += term.weight * factor.numbers[place];
    }
  };
  const Lookup* sparse = factor.pattern != nullptr ? &lookup(factor, layout.on_left) : nullptr;
  for (const Term& term : group) {
    const int consumed = layout.consumed(term.entry);
    if (sparse != nullptr) {
      for (int at = sparse->starts[consumed]; at < sparse->starts[consumed + 1]; ++at)
        accumulate(term, sparse->inner[at], sparse->places[at]);
      continue;
    }
    const auto accumulate_dense = [&](int k) {
      accumulate(term, k, consumed * layout.place_per_consumed() + k * layout.place_per_k());
    };
    if (live == nullptr) {
      for (int k = 0; k < layout.inner; ++k) accumulate_dense(k);
    } else {
      const int other = layout.on_left ? first / layout.inner : first;
      for (int at = live->starts[other]; at < live->starts[other + 1]; ++at) accumulate_dense(live->inner[at]);
    }
  }
}

}  // namespace vexity::lower
