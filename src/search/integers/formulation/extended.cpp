#include "search/integers/formulation/extended.hpp"

#include <functional>

namespace vexity::mip {
namespace {

// An entry with more terms than this gets a variable, so that its cuts are short.
constexpr std::size_t most_terms_in_cut = 3;

class Extender {
 public:
  Extender(RowForm& form, const Switches& switches, bool splits_all)
      : form_(form), switches_(switches), splits_all_(splits_all) {}

  void split_cone(CurvedCone curved) {
    std::vector<Affine>& entries = curved.entries;
    const bool is_rotated = curved.cone.rotated;
    if (!is_rotated && splits_all_) group_binaries(entries);
    if (entries.size() == 1) return;
    if (is_rotated && entries[0].is_constant()) std::swap(entries[0], entries[1]);
    const int heads = curved.heads();
    const auto split = std::stable_partition(entries.begin() + heads, entries.end(),
                                             [&](const Affine& w) { return !is_split(entries[heads - 1], w); });
    const bool is_small = entries.size() <= 3 && (is_rotated || !entries[0].is_constant());
    if (split == entries.end() || is_small) {
      add_cone(std::move(entries), is_rotated);
      return;
    }
    const Affine v = shortened(entries[heads - 1]);
    Affine rest = is_rotated ? entries[0] : v.times(0.5);
    for (auto w = split; w != entries.end(); ++w) rest.terms.push_back({add_squares(v, {*w}), -1});
    if (split != entries.begin() + heads) rest.terms.push_back({add_squares(v, {entries.begin() + heads, split}), -1});
    form_.inequalities.push_back(std::move(rest));
  }

  // The squares of single variables are split off as they are. The rest of P must be factored first.
  void split_objective() {
    const Affine one{.constant = 1};
    std::vector<char> is_coupled(form_.variables(), 0);
    for (const Triplet& entry : form_.quadratic) {
      if (entry.row != entry.col) is_coupled[entry.row] = is_coupled[entry.col] = 1;
    }
    for (const Triplet& entry : std::exchange(form_.quadratic, {})) {
      const Affine w = Affine::of(entry.row, std::sqrt(std::abs(entry.value)));
      if (is_coupled[entry.row] == 0 && entry.value > 0 && is_split(one, w)) {
        form_.objective.terms.push_back({add_squares(one, {w}), 1});
      } else {
        form_.quadratic.push_back(entry);
      }
    }
    if (!splits_all_) return;
    for (const Affine& w : form_.quadratic_roots()) form_.objective.terms.push_back({add_squares(one, {w}), 1});
    form_.quadratic.clear();
  }

 private:
  bool is_split(const Affine& v, const Affine& w) const { return splits_all_ || (v.is_constant() && switches_.of(w)); }

  Affine shortened(Affine entry) {
    if (!splits_all_ || entry.terms.size() <= most_terms_in_cut) return entry;
    const int j = form_.add_variable();
    entry.terms.push_back({j, -1});
    form_.equalities.push_back(std::move(entry));
    return Affine::of(j);
  }

  void add_cone(std::vector<Affine> entries, bool is_rotated) {
    for (Affine& entry : entries) entry = shortened(std::move(entry));
    form_.cones.push_back(second_order_cone(std::move(entries), is_rotated));
  }

  // Returns a new variable p with |w|^2 <= 2 p v.
  int add_squares(const Affine& v, std::vector<Affine> w) {
    const int p = form_.add_variable();
    w.insert(w.begin(), {Affine::of(p), v});
    add_cone(std::move(w), true);
    return p;
  }

  // Moves the entries that follow one binary into a cone of their own, and puts their norm in their place.
  void group_binaries(std::vector<Affine>& entries) {
    const auto group = std::stable_partition(entries.begin() + 1, entries.end(), [&](const Affine& entry) {
      return !entry.is_constant() && !follows_one_binary(form_, entry);
    });
    if (std::count_if(group, entries.end(), std::not_fn(&Affine::is_constant)) < 2) return;
    const bool is_whole_cone = group == entries.begin() + 1;
    std::vector<Affine> own = {is_whole_cone ? entries[0] : Affine::of(form_.add_variable())};
    own.insert(own.end(), group, entries.end());
    entries.erase(group, entries.end());
    if (!is_whole_cone) entries.push_back(own[0]);
    add_cone(std::move(own), false);
  }

  RowForm& form_;
  const Switches& switches_;
  bool splits_all_;
};

}  // namespace

void extend(RowForm& form, const Switches& switches, bool splits_all) {
  Extender extender(form, switches, splits_all);
  for (CurvedCone& curved : std::exchange(form.cones, {})) {
    if (curved.cone.kind == ConeKind::second_order && length(curved.entries) > curved.heads()) {
      extender.split_cone(std::move(curved));
    } else {
      form.cones.push_back(std::move(curved));
    }
  }
  extender.split_objective();
}

}  // namespace vexity::mip
