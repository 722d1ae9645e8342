#include <gtest/gtest.h>

#include <vexity/cone/cone_program.hpp>

namespace vexity::testing {
namespace {

TEST(ConeMembers, AStructuredBindingNamesFour) {
  const auto [kind, dimension, count, exponent] = Cone{ConeKind::power, 3, 2, 0.25};
  EXPECT_EQ(kind, ConeKind::power);
  EXPECT_EQ(dimension, 3);
  EXPECT_EQ(count, 2);
  EXPECT_EQ(exponent, 0.25);
}

TEST(ConeMembers, AStructuredBindingByReferenceReachesTheCone) {
  Cone cone{ConeKind::second_order, 3};
  auto& [kind, dimension, count, exponent] = cone;
  count = dimension + 2;
  EXPECT_EQ(cone.rows(), 15);
  const auto& [same_kind, same_dimension, same_count, same_exponent] = cone;
  EXPECT_EQ(&same_count, &cone.count);
}

}  // namespace
}  // namespace vexity::testing
