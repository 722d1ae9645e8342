#include "search/integers/relaxations/cuts.hpp"

#include "cone/cones.hpp"
#include "search/integers/relaxations/dual_bound.hpp"
#include "support/support.hpp"

namespace vexity::testing {
namespace {

mip::RowForm form_with(int variables) {
  mip::RowForm form((ConeProgram()));
  for (int j = 0; j < variables; ++j) form.add_variable();
  return form;
}

bool lies_in(const Cone& cone, const Vector& s) {
  if (cone.kind == ConeKind::exponential) return s[1] > 0 && s[1] * std::exp(s[0] / s[1]) <= s[2];
  if (cone.kind == ConeKind::semidefinite) return s[0] >= 0 && s[2] >= 0 && 2 * s[0] * s[2] >= s[1] * s[1];
  if (cone.kind == ConeKind::second_order && !cone.rotated) return std::hypot(s[1], s[2]) <= s[0];
  if (s[0] < 0 || s[1] < 0) return false;
  return std::abs(s[2]) <= (cone.rotated ? std::sqrt(2 * s[0] * s[1])
                                         : std::pow(s[0], cone.exponent) * std::pow(s[1], 1 - cone.exponent));
}

TEST(Cuts, SeparateEachPointOutsideAConeAndNoneInside) {
  const mip::RowForm form = form_with(3);
  const Vector sizes(3, 1.0);
  Random random(0);
  for (const Cone& cone :
       {Cone{ConeKind::second_order, 3}, Cone{ConeKind::second_order, 3, 1, 0, true}, Cone{ConeKind::exponential, 3},
        Cone{ConeKind::power, 3, 1, 0.3}, Cone{ConeKind::semidefinite, 2}}) {
    const mip::CurvedCone curved{cone, {mip::Affine::of(0), mip::Affine::of(1), mip::Affine::of(2)}};
    const mip::ConeCutter cutter(curved, form, sizes);
    std::vector<Vector> inside;
    std::vector<mip::Affine> all_cuts;
    for (int trial = 0; trial < 300; ++trial) {
      const Vector s = {random.uniform(-1, 2), random.uniform(-0.2, 2), random.uniform(-1, 2)};
      std::vector<mip::Affine> cuts;
      cutter.add_first_cuts(cuts);
      cutter.separate(s, cuts);
      const bool is_cut_off = std::ranges::any_of(cuts, [&](const mip::Affine& cut) { return cut.at(s) < 0; });
      EXPECT_NE(is_cut_off, lies_in(cone, s)) << cone_name(cone.kind) << ", trial " << trial;
      if (lies_in(cone, s)) inside.push_back(s);
      // A cut must be valid whatever the solver has given as a dual.
      cutter.add_dual_cuts(s, cuts);
      all_cuts.insert(all_cuts.end(), cuts.begin(), cuts.end());
    }
    for (const Vector& s : inside)
      EXPECT_TRUE(std::ranges::all_of(all_cuts, [&](const mip::Affine& cut) { return cut.at(s) >= 0; }))
          << cone_name(cone.kind);
  }
}

// Between n = 2 and 3, the secant of n^2 is 6.5 at 2.5.
TEST(Cuts, ReachTheHullOfTheIntegerPoints) {
  mip::RowForm form = form_with(3);
  form.is_integer = {0, 1, 1};
  const Vector sizes(3, 1.0);
  const auto least_first = [&](const mip::CurvedCone& curved, const Vector& x) {
    std::vector<mip::Affine> cuts;
    mip::ConeCutter(curved, form, sizes).separate(x, cuts);
    return -cuts.at(0).at(x) / cuts[0].terms[0].coefficient;
  };
  EXPECT_NEAR(least_first(mip::second_order_cone({mip::Affine::of(0), {.constant = 0.5}, mip::Affine::of(1)}, true),
                          {0, 2.5, 0}),
              6.5, 1e-12);
  form.lower = {-inf, 0, 0};
  form.upper = {inf, 1, 1};
  // (1, 1/2) lies halfway between (1, 0) and (1, 1), where the norms are 3 and 5.
  EXPECT_NEAR(
      least_first(mip::second_order_cone({mip::Affine::of(0), mip::Affine::of(1, 3), mip::Affine::of(2, 4)}, false),
                  {0, 1, 0.5}),
      4, 1e-12);
}

// Minimize x subject to x - 2 >= 0, for x from 0 to 10. The multiplier y gives the Lagrangian x - y (x - 2).
TEST(DualBound, HoldsForWrongMultipliersToo) {
  mip::RowForm form = form_with(1);
  const auto bound_for = [&](double y) {
    const Vector x = {7};
    mip::Lagrangian lagrangian(1);
    lagrangian.add(1, mip::Affine::of(0), x);
    lagrangian.add(-y, {{{0, 1}}, -2}, x);
    return mip::dual_bound(lagrangian, x, mip::Domain(form), Units(form.relaxation()), 1e-8);
  };
  form.lower = {0};
  form.upper = {10};
  EXPECT_NEAR(bound_for(1), 2, 1e-12);
  EXPECT_NEAR(bound_for(0.5), 1, 1e-12);
  EXPECT_NEAR(bound_for(1.5), -2, 1e-12);
  form.upper = {inf};
  EXPECT_EQ(bound_for(1.5), -inf);
  EXPECT_NEAR(bound_for(1 + 1e-10), 2, 1e-8);
}

}  // namespace
}  // namespace vexity::testing
