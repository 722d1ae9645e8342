#include "search/integers/formulation/perspective.hpp"

#include "cone/membership.hpp"

// Let s be the entries of the cone, and s0 the point on its boundary at which they are when z is 0 and the third entry
// is at its limit. Then s - (1 - z) s0 lies in the cone too: at z = 1 it is s, and at z = 0 it has only that entry's
// distance from its limit.

namespace vexity::mip {
namespace {

bool may_have_perspective(const CurvedCone& curved) {
  return curved.entries.size() == 3 && curved.heads() == 2 && curved.cone.kind != ConeKind::semidefinite &&
         std::ranges::count_if(curved.entries, &Affine::is_constant) == 1;
}

// The point s0, given the constants of all entries but the free one. There is none if that entry is not left with a
// limit on one side only, or with a single value.
std::optional<Triple> boundary_point(const Cone& cone, Triple s, int free) {
  if (cone.kind == ConeKind::exponential) {
    if (free == 1 || s[1] < 0 || (s[1] == 0 && (free == 2 || s[2] < 0))) return std::nullopt;
    s[free] = s[1] == 0 ? 0 : free == 0 ? s[1] * std::log(s[2] / s[1]) : s[1] * std::exp(s[0] / s[1]);
  } else if (free == 2) {
    if (std::min(s[0], s[1]) != 0) return std::nullopt;
    s[2] = 0;
  } else {
    const double other = s[1 - free];
    if (!(other > 0)) return std::nullopt;
    const double share = free == 0 ? cone.exponent : 1 - cone.exponent;
    s[free] = cone.rotated ? s[2] * s[2] / (2 * other) : other * std::pow(std::abs(s[2]) / other, 1 / share);
  }
  return std::isfinite(s[free]) ? std::optional(s) : std::nullopt;
}

bool take_perspective(CurvedCone& curved, const Switches& switches) {
  std::vector<Affine>& entries = curved.entries;
  const int constant = static_cast<int>(std::ranges::find_if(entries, &Affine::is_constant) - entries.begin());
  for (int switched = 0; switched < 3; ++switched) {
    const std::optional<Switch> own = switches.of(entries[switched]);
    if (!own) continue;
    const std::optional<Triple> off_point = boundary_point(
        curved.cone, {entries[0].constant, entries[1].constant, entries[2].constant}, 3 - constant - switched);
    if (!off_point) continue;
    const Affine is_off = own->off == 0 ? Affine{{{own->binary, -1}}, 1} : Affine::of(own->binary);
    for (int k = 0; k < 3; ++k) entries[k] = combination(1, entries[k], -(*off_point)[k], is_off);
    return true;
  }
  return false;
}

}  // namespace

int take_perspectives(RowForm& form, const Switches& switches) {
  int changed = 0;
  for (CurvedCone& curved : form.cones)
    changed += may_have_perspective(curved) && take_perspective(curved, switches) ? 1 : 0;
  return changed;
}

}  // namespace vexity::mip
