#include "lower/selections.hpp"

#include "expr/nodes/select.hpp"
#include "expr/nodes/stack.hpp"
#include "lower/term_list.hpp"

namespace vexity::lower {

using namespace detail;

namespace {

using Receive = std::function<void(const Expr&, Terms)>;

int part_at(const StackNode& stack, int position) {
  return static_cast<int>(std::ranges::upper_bound(stack.offsets(), position) - stack.offsets().begin()) - 1;
}

void deal_one_by_one(const Terms& terms, const StackNode& stack, const Receive& receive) {
  const int rows = stack.rows();
  const auto part_of = [&](const Term& term) {
    return part_at(stack, stack.vertical() ? term.entry % rows : term.entry / rows);
  };
  TermList list;
  append_terms(terms, list);
  sort_by(list, part_of);
  TermList moved;
  for_each_group(list, part_of, [&](std::span<const Term> group) {
    const int part = part_of(group[0]);
    const int offset = stack.offsets()[part];
    const int height = stack.arg(part).rows();
    moved.assign(group.begin(), group.end());
    for (Term& term : moved) {
      term.entry =
          stack.vertical() ? term.entry % rows - offset + term.entry / rows * height : term.entry - offset * rows;
    }
    receive(stack.args()[part], from_list(moved));
  });
}

}  // namespace

void through_select(Terms& terms, const Node& select) {
  const auto& node = as<SelectNode>(select);
  const int* table = node.table();
  if (table == nullptr) {
    const auto [start, row_step, col_step] = node.strides();
    terms.entry = terms.remapped(node.shape(), start, row_step, col_step);
  } else if (terms.entry.table || terms.entry.is_fixed()) {
    terms.entry = mapped(terms.extent, terms.entry, [table](int entry) { return table[entry]; });
  } else {
    terms.entry = {.factor = 1, .table_step = terms.entry.step, .table = borrowed(table + terms.entry.start)};
  }
}

void through_stack(Terms terms, const Node& stack, const Receive& receive) {
  const auto& node = as<StackNode>(stack);
  const int rows = node.rows();
  const bool vertical = node.vertical();
  // The row or column that decides the part.
  const Walk position =
      terms.entry.table ? terms.entry : terms.remapped(node.shape(), 0, vertical ? 1 : 0, vertical ? 0 : 1);
  if (position.table || std::ranges::count(position.step, 0) < axes - 1) {
    deal_one_by_one(terms, node, receive);
    return;
  }
  const auto* const moving = std::ranges::find_if(position.step, [](int step) { return step != 0; });
  const int axis = moving == position.step.end() ? 0 : static_cast<int>(moving - position.step.begin());
  const int step = position.step[axis];
  for (int first = 0; first < terms.extent[axis];) {
    const int here = position.start + first * step;
    const int part = part_at(node, here);
    const int offset = node.offsets()[part];
    const int room = step > 0 ? node.offsets()[part + 1] - 1 - here : here - offset;
    const int count = step == 0 ? terms.extent[axis] : std::min(terms.extent[axis] - first, room / std::abs(step) + 1);
    Terms share = terms;
    share.slice(axis, first, count);
    share.entry = share.remapped(node.shape(), vertical ? -offset : -offset * rows, 1, node.arg(part).rows());
    receive(node.args()[part], std::move(share));
    first += count;
  }
}

}  // namespace vexity::lower
