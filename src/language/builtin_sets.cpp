#include "base/numbers.hpp"
#include "language/builtins.hpp"

namespace vexity::language {
namespace {

BuiltinSet plain(std::string_view name, Set (*make)()) {
  return {name, 0, 0, [make](Call& /*call*/) { return make(); }};
}

}  // namespace

std::span<const BuiltinSet> builtin_sets() {
  static const std::vector<BuiltinSet> table = {
      {"box(lower, upper)", 2, 2, [](Call& call) { return sets::box(call[0], call[1]); }},
      {"norm_ball(p[, radius])", 1, 2,
       [](Call& call) {
         return sets::norm_ball(call.setting(0, {1, infinity}, 2), call.args.size() == 2 ? call[1] : Expr(1));
       }},
      plain("simplex", sets::simplex),
      plain("integers", sets::integers),
      plain("nonnegative", sets::nonnegative),
      plain("second_order_cone", sets::second_order_cone),
      plain("rotated_second_order_cone", sets::rotated_second_order_cone),
      plain("exponential_cone", sets::exponential_cone),
      {"power_cone(a)", 1, 1, [](Call& call) { return sets::power_cone(call.setting(0, {0, 1}, 0.5)); }},
      plain("psd", sets::psd),
  };
  return table;
}

const BuiltinSet* find_builtin_set(std::string_view name) {
  const auto found = std::ranges::find(builtin_sets(), name, &BuiltinSet::name);
  return found == builtin_sets().end() ? nullptr : &*found;
}

}  // namespace vexity::language
