#include "cone/componentwise.hpp"

#include "support/support.hpp"

namespace vexity::testing {
namespace {

// Each entry is its own scale.
double error_of_point(const Cone& cone, const Vector& v, bool dual = false) {
  Vector scale = v;
  for (double& entry : scale) entry = std::abs(entry);
  ComponentwiseGauge gauge({cone});
  return dual ? gauge.dual_error(cone, v, scale) : gauge.primal_error(cone, v, scale);
}

// Each point lies outside its cone by a thousandth of one entry, which is tiny beside another.
TEST(ComponentwiseGauge, SeesASmallEntryBesideALargeOne) {
  const double out = 1.001;
  const std::vector<std::pair<Cone, Vector>> points = {
      {{.kind = ConeKind::second_order, .dimension = 3, .rotated = true}, {1e16, 0.5, out * 1e8}},
      {{ConeKind::power, 3, 1, 0.25}, {1e12, 1, out * 1e3}},
      {{ConeKind::exponential, 3}, {out * 30, 1, std::exp(30)}},
      {{ConeKind::semidefinite, 2}, {1e16, out * std::sqrt(2.0) * 1e8, 1}}};
  for (const auto& [cone, v] : points) {
    EXPECT_THAT(error_of_point(cone, v), AllOf(::testing::Gt(2e-4), ::testing::Lt(2e-3))) << cone_name(cone.kind);
  }
}

TEST(ComponentwiseGauge, TakesTheFacesOfAConeAsExact) {
  EXPECT_EQ(error_of_point({ConeKind::exponential, 3}, {-1, 0, 0}), 0);
  EXPECT_EQ(error_of_point({ConeKind::exponential, 3}, {0, 2, 0}, true), 0);
  EXPECT_EQ(error_of_point({ConeKind::semidefinite, 2}, {1, 0, 0}), 0);
  EXPECT_EQ(error_of_point({ConeKind::exponential, 3}, {-1e-20, 2, 0}, true), 1);
  EXPECT_EQ(error_of_point({ConeKind::semidefinite, 2}, {1, 1e-20, 0}), 1);
}

}  // namespace
}  // namespace vexity::testing
