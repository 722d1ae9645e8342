#include "linalg/updated_qr.hpp"

#include "support/support.hpp"

namespace vexity::testing {
namespace {

/// The factors of those rows and columns of a matrix that have been chosen.
struct ChosenPart {
  explicit ChosenPart(MatrixXd symmetric) : whole(std::move(symmetric)), qr(static_cast<int>(whole.rows())) {}

  void toggle(int index) {
    if (const auto place = std::ranges::find(chosen, index); place != chosen.end()) {
      qr.remove(static_cast<int>(place - chosen.begin()));
      chosen.erase(place);
      return;
    }
    chosen.push_back(index);
    Vector column;
    for (const int row : chosen) column.push_back(whole(row, index));
    qr.append(column);
  }
  MatrixXd part() const { return whole(chosen, chosen); }

  MatrixXd whole;
  linalg::UpdatedQr qr;
  std::vector<int> chosen;
};

TEST(UpdatedQr, SolvesAfterAnyChangesToAnIndefiniteMatrix) {
  Random random(1);
  const MatrixXd half = random.matrix(23, 23);
  ChosenPart subject(half + half.transpose());
  for (int change = 0; change < 500; ++change) {
    subject.toggle(random.integer(0, 22));
    const VectorXd b = random.matrix(subject.qr.order(), 1);
    VectorXd x = b;
    subject.qr.solve({x.data(), subject.chosen.size()});
    ASSERT_LE((subject.part() * x - b).norm(), 1e-12 * x.norm()) << "change " << change;
  }
}

TEST(UpdatedQr, PassesThroughSingularMatrices) {
  ChosenPart subject(matrix({{0, 1, 2}, {1, -1, -2}, {2, -2, -4}}));
  subject.toggle(0);
  EXPECT_EQ(subject.qr.least_pivot(), 0);
  subject.toggle(1);
  EXPECT_NEAR(subject.qr.least_pivot(), 1, 1e-15);
  subject.toggle(2);
  EXPECT_LT(subject.qr.least_pivot(), 1e-15);
  VectorXd ray(3);
  subject.qr.null_vector({ray.data(), 3});
  EXPECT_TRUE(near(ray, column({0, -2, 1}), 1e-15));
  subject.toggle(1);
  VectorXd x = column({2, -2});
  subject.qr.solve({x.data(), 2});
  EXPECT_TRUE(near(x, column({1, 1}), 1e-15));
}

}  // namespace
}  // namespace vexity::testing
