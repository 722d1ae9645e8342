#pragma once

#include <numeric>

#include "lower/tape.hpp"
#include "lower/terms.hpp"

namespace vexity::lower {

/// Terms one by one: the general form, for what has no pattern that a grid can hold.
using TermList = Buffer<Term>;

void append_terms(const Terms& terms, TermList& list);
/// On one axis. The list must not be empty.
Terms from_list(std::span<const Term> list);

/// Sorts by row and entry, and joins the terms that share both. Sums of different slots go on the tape.
void coalesce(TermList& list, Tape& tape);

/// A stable sort by an integer key.
template <class Key>
void sort_by(TermList& list, Key key) {
  const auto before = [&](const Term& a, const Term& b) { return key(a) < key(b); };
  if (std::ranges::is_sorted(list, before)) return;
  const auto [least, most] = std::ranges::minmax_element(list, before);
  const std::int64_t first = key(*least);
  const std::int64_t keys = key(*most) - first + 1;
  if (keys > 4 * std::ssize(list)) {
    std::ranges::stable_sort(list, before);
    return;
  }
  Buffer<int> next(keys + 1, 0);
  for (const Term& term : list) ++next[key(term) - first + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  TermList sorted(list.size());
  for (const Term& term : list) sorted[next[key(term) - first]++] = term;
  list.swap(sorted);
}

/// Calls visit(span) for each run of neighbours with the same key.
template <class Key, class Visit>
void for_each_group(std::span<const Term> list, Key key, Visit visit) {
  for (std::size_t first = 0, end = 0; first < list.size(); first = end) {
    const auto shared = key(list[first]);
    while (end < list.size() && key(list[end]) == shared) ++end;
    visit(list.subspan(first, end - first));
  }
}

}  // namespace vexity::lower
