#include "search/integers/formulation/switches.hpp"

#include "search/integers/formulation/domain.hpp"

namespace vexity::mip {
namespace {

// Probing may take the work of this many propagations of the whole program.
constexpr double most_probing_passes = 1000;

}  // namespace

Switches::Switches(const RowForm& form, const Deadline& deadline) : of_variable_(form.variables()) {
  Domain domain(form);
  if (!domain.propagate()) return;
  const int root = domain.mark();
  const double most_work = most_probing_passes * (domain.work() + form.variables());
  for (int z = 0; z < form.variables() && domain.work() < most_work && !deadline.has_passed(); ++z) {
    if (!form.is_binary(z)) continue;
    for (const double off : {0, 1}) {
      const bool has_point = domain.fix(z, off) && domain.propagate();
      for (int k = root; has_point && k < domain.mark(); ++k) {
        const int j = domain.trail()[k].variable;
        // Of several switches, one that is 0 when off is most often the variable's own.
        const bool is_better = !has(j) || off < of_variable_[j].off || j == z;
        if (domain.is_fixed(j) && domain.lower(j) == 0 && is_better) of_variable_[j] = {z, off};
      }
      domain.undo(root);
    }
  }
}

std::optional<Switch> Switches::of(const Affine& entry) const {
  if (entry.is_constant()) return std::nullopt;
  const int first = entry.terms[0].variable;
  const auto has_same = [&](Term term) {
    return has(term.variable) && of_variable_[term.variable] == of_variable_[first];
  };
  return std::ranges::all_of(entry.terms, has_same) ? std::optional(of_variable_[first]) : std::nullopt;
}

}  // namespace vexity::mip
